"""Matrices from Python objects and files, and the limits on them."""

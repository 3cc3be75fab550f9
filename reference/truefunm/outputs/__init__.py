"""Enclosures as text and as files."""

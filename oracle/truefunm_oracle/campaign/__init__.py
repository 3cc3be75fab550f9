"""An audit: many matrices, several implementations, and each of those in a process of its own."""

"""Ball, mpmath and double arithmetic behind one protocol."""

"""`explain`: a run's record becomes plain data, and the data become text and pictures."""

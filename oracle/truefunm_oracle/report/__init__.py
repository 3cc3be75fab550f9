"""An audit for people to read: a summary, plots and one HTML page."""

"""Judge fast implementations of matrix functions against proved values."""

"""The public functions, and the methods behind them."""

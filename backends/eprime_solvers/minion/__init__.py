"""Running Minion."""

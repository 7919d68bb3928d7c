"""Minion 3 files, and running Minion."""

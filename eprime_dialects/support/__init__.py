"""What the dialects are built from, and what every package shares: the context and errors."""

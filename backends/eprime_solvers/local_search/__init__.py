"""A solver that moves on the model itself. See docs/internals/local-search.md."""

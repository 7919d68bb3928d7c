"""The moves that each kind of structure brings."""

"""The passes that keep `unrolled` expressions in normal form: simplification and CSE."""

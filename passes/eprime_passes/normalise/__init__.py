"""Building `unrolled` expressions in normal form, and the passes that keep them so."""

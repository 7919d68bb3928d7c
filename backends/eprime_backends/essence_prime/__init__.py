"""An `unrolled` instance as plain Essence Prime."""

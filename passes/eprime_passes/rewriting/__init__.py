"""How any pass rewrites: the builder, the sweep and the pattern driver."""

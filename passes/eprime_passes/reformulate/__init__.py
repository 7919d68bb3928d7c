"""Optional rewrites of the `unrolled` dialect that make an instance easier to solve."""

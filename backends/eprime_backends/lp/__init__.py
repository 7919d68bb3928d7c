"""Linear programs over integers, as a matrix and as LP and MPS files."""

"""Finding what local search can compute or keep true, and marking it in the IR."""

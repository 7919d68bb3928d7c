"""FlatZinc for Gecode, Chuffed, OR-Tools and standard solvers, and running them."""

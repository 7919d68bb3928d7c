"""How any pass rewrites: the builder and its rules, the sweep, and the pattern driver."""

# Defining the rules is what hands them to the builder, which must never run without them.
from eprime_passes.rewriting import simplifications  # noqa: F401

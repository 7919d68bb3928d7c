"""The rules that the builder applies to each expression before it makes it."""

from eprime_passes.rewriting.simplifications import arithmetic, linear, logic  # noqa: F401

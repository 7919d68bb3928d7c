"""When to handle clauses with NumPy. The result is the same either way."""

from __future__ import annotations

from functools import cache
from importlib import import_module

_WORTH_THE_IMPORT = 2_500_000


def is_worth_numpy(literals: int) -> bool:
    """Whether NumPy saves more time on so many literals than it takes to import."""
    return literals >= _WORTH_THE_IMPORT and _loads()


@cache
def _loads() -> bool:
    try:
        import_module("numpy")
    except ImportError:  # Its libraries are not mapped when a limit on memory is near.
        return False
    return True

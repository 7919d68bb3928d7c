"""When to handle clauses with NumPy. The result is the same either way."""

from __future__ import annotations

from functools import cache
from mmap import ACCESS_COPY, mmap

_WORTH_THE_IMPORT = 2_500_000
_ROOM = 1 << 29


def is_worth_numpy(literals: int) -> bool:
    """Whether NumPy saves more time on so many literals than it takes to import."""
    return literals >= _WORTH_THE_IMPORT and _has_room()


@cache
def _has_room() -> bool:
    """Where `ulimit` leaves it too little address space, its BLAS library would end the process."""
    try:
        mmap(-1, _ROOM, access=ACCESS_COPY).close()
    except OSError:
        return False
    return True

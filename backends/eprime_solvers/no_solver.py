"""The runner of a format that has none."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cache
from typing import NoReturn

from eprime_backends.emitter import Emitter
from eprime_dialects.support.errors import UsageError
from eprime_solvers.protocol import Backend


class _NoSolver:
    name: str

    def refuse(self, *_: object) -> NoReturn:
        hint = "Leave out the flags that solve, and give the file to another program."
        raise UsageError(f"--{self.name} has no solver, and so no symbol file", hint=hint)

    solve = symbols = read_output = refuse


@cache
def as_backend(emitter: type[Emitter]) -> type[Backend]:
    """The class itself if it can solve, or else one that emits and refuses the rest."""
    if issubclass(emitter, Backend):
        return emitter
    return dataclass(frozen=True)(type(emitter.__name__, (_NoSolver, emitter, Backend), {}))

"""The one family of exceptions, and the diagnostics that they carry."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from xdsl.dialects.builtin import CallSiteLoc, FileLineColLoc
from xdsl.ir import Attribute


class Position(NamedTuple):
    """A place in a file. Lines and columns count from 1; the end is one past the last character."""

    file: str
    line: int
    column: int
    end_line: int | None = None
    end_column: int | None = None
    call: Position | None = None
    """For a place inside a letting with arguments, the call that it was reached from."""

    def __str__(self) -> str:
        return f"{self.file}:{self.line}:{self.column}"


def position_of(where: Position | Attribute | None) -> Position | None:
    """The position that an op's `location` stands for, if it has one."""
    if isinstance(where, CallSiteLoc):
        inside = position_of(where.callee)
        return inside and inside._replace(call=position_of(where.caller))
    if isinstance(where, FileLineColLoc):
        return Position(where.filename.data, where.line.data, where.column.data)
    return where if isinstance(where, Position) else None


@dataclass(frozen=True)
class Diagnostic:
    """An error or a warning about the user's input."""

    message: str
    position: Position | None = None
    hint: str | None = None
    severity: str = "error"

    def __str__(self) -> str:
        if self.position is None:
            return self.message
        call = f" (in the call at {self.position.call})" if self.position.call else ""
        return f"{self.position}: {self.message}{call}"


class EprimeError(Exception):
    """Anything that eprime reports without a traceback."""

    others: Sequence[Diagnostic] = ()
    """Further errors that were found in the same run."""

    def __init__(
        self, message: str, where: Position | Attribute | None = None, hint: str | None = None
    ) -> None:
        super().__init__(message)
        self.diagnostic = Diagnostic(message, position_of(where), hint)

    @property
    def diagnostics(self) -> list[Diagnostic]:
        return [self.diagnostic, *self.others]

    def __str__(self) -> str:
        return str(self.diagnostic)


class ModelError(EprimeError):
    """A mistake in a model, its parameters, or IR."""


class WhereError(ModelError):
    """The parameters break a `where` statement."""


class UsageError(EprimeError):
    """Options that are unknown or do not go together, or a file that cannot be read or written."""


class LimitError(EprimeError):
    """The instance passes a stated limit."""


class ClauseLimitError(LimitError):
    """The encoding has more clauses than `-cnflimit` allows."""


class UnsupportedError(EprimeError):
    """The chosen back end cannot express the instance, for example its numbers are too large."""


class SolverError(EprimeError):
    """A solver is missing, crashed, or gave a reply that cannot be read."""


class InternalError(EprimeError):
    """A fault of eprime itself."""

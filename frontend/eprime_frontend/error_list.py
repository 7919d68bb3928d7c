"""Collecting the errors of one run, so that all independent ones are reported together."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace

from eprime_dialects.support.errors import Diagnostic, EprimeError, ModelError

MAX_ERRORS = 50


class UnknownTypeError(Exception):
    """Ends the check of an expression that holds a part whose type is not known.

    Either an error in that part has been listed already, or it is an argument of a letting that
    is not being called. Nothing more is reported, since it would only be a consequence.
    """


class DecisionError(ModelError):
    """A decision variable stands where a constant must."""


class ErrorList:
    def __init__(self) -> None:
        self.errors: list[EprimeError] = []
        self.count = 0
        """How many were added, counting repeats and those past `MAX_ERRORS`."""

    @property
    def is_full(self) -> bool:
        return len(self.errors) > MAX_ERRORS

    def add(self, error: EprimeError) -> None:
        self.count += 1
        if not self.is_full and all(old.diagnostic != error.diagnostic for old in self.errors):
            self.errors.append(error.with_traceback(None))

    @contextmanager
    def collecting(self) -> Iterator[None]:
        """List an error of the block, and go on after it."""
        try:
            yield
        except ModelError as error:
            self.add(error)
        except UnknownTypeError:
            if not self.errors:
                raise  # Going on would drop a statement in silence.

    def suggest(self, since: int, rewrite: Callable[[], str | None]) -> None:
        """Give a hint to each `DecisionError` that has none, from position `since` in the list."""
        for error in self.errors[since:]:
            if isinstance(error, DecisionError) and not error.diagnostic.hint:
                error.diagnostic = replace(error.diagnostic, hint=rewrite())

    def diagnostics(self) -> list[Diagnostic]:
        """File by file, in the order of the text."""
        found = [error.diagnostic for error in self.errors[:MAX_ERRORS]]
        files = list(dict.fromkeys(each.position and each.position.file for each in found))

        def place(diagnostic: Diagnostic) -> tuple[int, int, int]:
            at = diagnostic.position
            return (files.index(at.file), at.line, at.column) if at else (files.index(None), 0, 0)

        last = Diagnostic(f"there are more than {MAX_ERRORS} errors; the rest are not shown")
        return sorted(found, key=place) + ([last] if self.is_full else [])

    def raise_any(self) -> None:
        """Raise one error that carries all the diagnostics."""
        if self.errors:
            first, *others = self.diagnostics()
            error = next(error for error in self.errors if error.diagnostic is first)
            error.others = others
            raise error

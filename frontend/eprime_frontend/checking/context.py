"""What the checkers of one text share."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Protocol

from xdsl.ir import Block

from eprime_dialects.semantics.eprime_types import Signature
from eprime_dialects.semantics.notation import Notation, Unit
from eprime_frontend.checking.names import NameListener, Names
from eprime_frontend.checking.scope import Scope
from eprime_frontend.emitter import Emitter, Typed
from eprime_frontend.error_list import ErrorList, UnknownTypeError
from eprime_frontend.functions import FunctionChecker
from eprime_frontend.members import Members
from eprime_frontend.sizing import memory_left
from eprime_frontend.source import MAX_DEPTH, Locator, Source
from eprime_frontend.syntax import Node


@dataclass(eq=False, repr=False)
class Loading:
    """What a model and its parameter files share."""

    constraints: Mapping[str, Signature]
    strict: bool = False
    max_depth: int = MAX_DEPTH
    memory: int | None = None
    """The bytes that are left for the texts that are still to be read."""
    latest: Source | None = None
    """The text that is being read."""
    block: Block = field(default_factory=Block)
    errors: ErrorList = field(default_factory=ErrorList)
    enums: dict[str, Members] = field(default_factory=dict)
    """Those whose members are known."""
    lacks_names: bool = False
    """Whether there is a `given` enum whose members are not."""

    def admit(self, source: Source) -> Locator:
        """Start on a text, unless it will not fit in memory."""
        locator, self.latest = Locator(source), source
        if self.memory is not None:
            self.memory = memory_left(locator, self.memory)
        return locator


class TextContext:
    """There is no locator for values that come from Python."""

    def __init__(
        self,
        loading: Loading,
        locator: Locator | None,
        scope: Scope,
        listener: NameListener | None = None,
    ) -> None:
        self.loading = loading
        self.errors = loading.errors
        self.emitter = Emitter(loading.block, locator)
        self.functions = FunctionChecker(self.emitter, loading.constraints)
        self.names = Names(self.emitter, scope, listener)
        self.is_data = False
        """Whether this is a parameter file, in which every enum and member can be named."""
        self.wanted_cells: Mapping[str, Unit] = {}
        """For a solution file, the unit of each `find`."""
        self.expected_enum: str | None = None
        """The one that a name is taken from, if several have it."""
        self.quantified: dict[str, Notation] = {}
        """The quantified names of the current constraint. One with several types is plain."""

    def note_addition(self, what: str, node: Node, hint: str | None = None) -> None:
        """Something that Savile Row does not accept. It is an error under `--strict`."""
        if self.loading.strict and self.emitter.current_call is None:
            message = f"--strict refuses {what}, which Savile Row does not accept"
            self.errors.add(self.emitter.error(message, node, hint))


class Attempt(Protocol):
    """`ExpressionChecker.attempt`, for the checkers that it hands some kinds of expression to."""

    def __call__(self, node: Node, word: str = "", role: str = "") -> Typed | None: ...


def known(attempts: Sequence[Typed | None]) -> list[Typed]:
    """The results of several attempts, unless one of them failed."""
    results = [typed for typed in attempts if typed is not None]
    if len(results) < len(attempts):
        raise UnknownTypeError
    return results

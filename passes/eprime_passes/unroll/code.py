"""Generated Python: expressions with what is known of them, and the functions that they call.

The code holds only integers and names of our own making. Everything else, users' names
included, reaches it through its global variables.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from typing import Any, NamedTuple

from eprime_dialects.semantics.domain import Domain

INT64_MIN, INT64_MAX = -(1 << 63), (1 << 63) - 1
_MAX_NESTING = 25
"""Deeper expressions move into functions, as Python's parser has a limit on brackets."""


class Code(NamedTuple):
    """A Python expression."""

    text: str
    free: frozenset[str] = frozenset()
    """The loop variables that it reads."""
    symbolic: bool = False
    """It may give IR values instead of constants."""
    partial: bool = False
    """It may raise `UndefinedError`."""
    guarded: bool = False
    """It may leave conditions for being defined on the runtime's stack of guards."""
    risky: bool = False
    """It may report an error or a warning, or print, so it runs only where the model puts it."""
    sliced: bool = False
    """It is a matrix that may come from a slice."""
    depth: int = 0
    lo: int = INT64_MIN
    hi: int = INT64_MAX
    """Bounds on a constant, on the cells of a matrix, or on the values of a domain."""
    known: Any = None
    """Its value, if it was computed while generating."""
    indices: tuple[Domain, ...] | None = None
    """The index domains of a rectangular matrix, or of those in a matrix domain."""
    ends: tuple[str, str] | None = None
    """Expressions for the ends of a domain that is one range."""


def combine(text: str, parts: Sequence[Code], **facts: Any) -> Code:
    """An expression over others. It inherits their flags, unless `facts` say otherwise."""
    free: frozenset[str] = frozenset()
    symbolic = partial = guarded = risky = False
    depth = 0
    for part in parts:
        if part.free:
            free |= part.free
        symbolic |= part.symbolic
        partial |= part.partial
        guarded |= part.guarded
        risky |= part.risky
        depth = max(depth, part.depth)
    code = Code(text, free, symbolic, partial, guarded, risky, False, depth + 1)
    return code._replace(**facts) if facts else code


def container(text: str, parts: Sequence[Code], sliced: bool) -> Code:
    """Code for a matrix or a domain whose values all come from its parts."""
    if not parts:
        return Code(text)
    lo, hi = min(part.lo for part in parts), max(part.hi for part in parts)
    return combine(text, parts, lo=lo, hi=hi, sliced=sliced)


def literal(number: int) -> Code:
    text = f"({number})" if number < 0 else str(number)
    return Code(text, lo=int(number), hi=int(number), known=number)


def texts(parts: Iterable[Code]) -> str:
    return ", ".join([part.text for part in parts])


def indent(lines: Iterable[str]) -> list[str]:
    return [" " + line for line in lines]


class Program:
    """A namespace, and the function definitions that are not in it yet."""

    def __init__(self, names: dict[str, object]) -> None:
        self.names = names
        self._callees: dict[Callable[..., object], str] = {}
        self._pending: list[str] = []
        self._bound: dict[int, str] = {}
        self._count = 0

    def fresh(self, prefix: str) -> str:
        self._count += 1
        return f"{prefix}{self._count}"

    def bind(self, thing: object) -> str:
        """A name for any object."""
        name = self._bound.get(id(thing))
        if name is None:
            name = self._bound[id(thing)] = self.fresh("k")
            self.names[name] = thing
        return name

    def call(self, function: Callable[..., object], *arguments: Code | str) -> str:
        """The text of a call of one of our functions."""
        name = self._callees.get(function)
        if name is None:
            name = self._callees[function] = self.fresh(f"{function.__name__}_")
            self.names[name] = function
        return f"{name}({', '.join([a if isinstance(a, str) else a.text for a in arguments])})"

    def function(self, free: Iterable[str], body: Iterable[str]) -> str:
        """Define a function of the loop variables, and return the text that calls it."""
        call = f"{self.fresh('f')}({', '.join(sorted(free))})"
        self._pending += (f"def {call}:", *indent(body))
        return call

    def shallow(self, code: Code) -> Code:
        if code.depth <= _MAX_NESTING:
            return code
        return code._replace(text=self.function(code.free, [f"return {code.text}"]), depth=1)

    def evaluate(self, text: str) -> Any:
        if self._pending:
            exec(compile("\n".join(self._pending), "<unroller>", "exec"), self.names)
            self._pending.clear()
        return eval(compile(text, "<unroller>", "eval"), self.names)

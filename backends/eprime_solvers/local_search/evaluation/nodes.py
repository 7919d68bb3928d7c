"""The kinds of node. Each has a value in full, and code that follows a change of one source.

That code runs inside the source's update function (see `state`), where `old` and `new` are the
source's values, `rows` is the data of all its uses with that code, and `v` has every value.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cache, partial
from operator import itemgetter
from typing import Protocol

from eprime_dialects.semantics.domain import Domain
from eprime_solvers.local_search.evaluation.formulas import Formula, Values, fill, parameters

Use = tuple[int, str, tuple[object, ...]]
"""A source, the code to run when it changes, and a row of data for that code."""

_QUEUE = "if not queued[t]: queued[t] = True; push(queue, t)"
QUEUE = f"for t, in rows:\n    {_QUEUE}"
BY_VALUE = (
    "for t, k in rows.get(old, ()): update[t](v[t] - k)\n"
    "for t, k in rows.get(new, ()): update[t](v[t] + k)"
)
"""Its rows are `(value, t, k)`, and are indexed by the value."""


class Update(Protocol):
    def __getitem__(self, node: int, /) -> Callable[[int], None]:
        """The function that gives the node a new value, and passes the change on."""


class Setters:
    """In place of the update functions, where everything is evaluated afresh."""

    def __init__(self, values: Values) -> None:
        self._values = values

    def __getitem__(self, node: int) -> Callable[[int], None]:
        return partial(self._values.__setitem__, node)


class Node:
    """By default it waits in the queue until all its sources are settled, and is then evaluated."""

    sources: Sequence[int]
    step = 1
    """About how much it changes when one input does."""
    is_shared = False
    """Whether other nodes rely on its `uses`, so that they run even if nothing reads it."""

    def evaluate(self, node: int, v: Values) -> None:
        raise AssertionError("each kind of node has its own")

    def uses(self, node: int) -> Iterable[Use]:
        return [(source, QUEUE, (node,)) for source in self.sources]

    def settle(self, node: int, v: Values, update: Update) -> None:
        old = v[node]
        self.evaluate(node, v)
        if (new := v[node]) != old:
            v[node] = old
            update[node](new)

    def suspects(self, node: int, v: Values) -> Sequence[int]:
        """The sources that are most likely to change its value."""
        return self.sources


@dataclass
class Input(Node):
    """Moves set it."""

    domain: Domain
    sources: Sequence[int] = ()

    def evaluate(self, node: int, v: Values) -> None:
        pass


@dataclass
class Output(Node):
    """Its one source sets it, along with others."""

    sources: Sequence[int]

    def evaluate(self, node: int, v: Values) -> None:
        pass

    def uses(self, node: int) -> Iterable[Use]:
        return ()


class Computed(Node):
    def __init__(self, formula: Formula, waits: bool = False) -> None:
        self.formula, self.waits = formula, waits
        self.sources = list(formula.sources)

    def evaluate(self, node: int, v: Values) -> None:
        v[node] = self.formula.evaluate(v)

    def uses(self, node: int) -> Iterable[Use]:
        if self.waits:
            return super().uses(node)
        formula = self.formula
        code = _recompute(formula.text, isinstance(self, Violation))
        row = (node, *formula.reads, *formula.data)
        return [(source, code, row) for source in self.sources]


class Element(Computed):
    """The item at an index. A change to any other item leaves it alone."""

    def __init__(self, formula: Formula, first: int) -> None:
        super().__init__(formula, waits=True)
        self._first = first

    def uses(self, node: int) -> Iterator[Use]:
        (index,) = self.formula.reads
        yield index, QUEUE, (node,)
        code = f"for t, index, at in rows:\n    if v[index] == at:\n        {_QUEUE}"
        for at, item in enumerate(self.formula.indirect, self._first):
            yield item, code, (node, index, at)

    def suspects(self, node: int, v: Values) -> Sequence[int]:
        (index,) = self.formula.reads
        return index, self.formula.indirect[v[index] - self._first]


class Violation(Computed):
    """How far a constraint is from being true. Its weighted value is part of the penalty."""


@cache
def _recompute(text: str, is_violation: bool) -> str:
    reads, data = parameters(text)
    body = fill(text, [f"v[{name}]" for name in reads], data)
    change = "update[t](x)"
    if is_violation:
        change = "log((t, v[t])); penalty[0] += weights[t] * (x - v[t]); v[t] = x"
    return f"for {', '.join(['t', *reads, *data])} in rows:\n    if (x := {body}) != v[t]: {change}"


class Total(Node):
    """A long sum, which changes by what its terms change.

    A term with several sources may read only inputs, since those change one at a time.
    """

    def __init__(self, terms: Sequence[tuple[int, Formula]], offset: int) -> None:
        self.terms, self.offset = terms, offset
        self.sources = list({source: None for _, term in terms for source in term.reads})
        self.step = sorted(abs(k) for k, _ in terms)[len(terms) // 2]
        self._tests = [(t.reads[0], t.tests, k > 0) for k, t in terms if t.tests is not None]
        self._plain = [(t.reads[0], t.lo, t.hi, k > 0) for k, t in terms if t.text == "$"]
        self._others = [n for _, t in terms if t.tests is None and t.text != "$" for n in t.reads]

    def evaluate(self, node: int, v: Values) -> None:
        v[node] = self.offset + sum([k * term.evaluate(v) for k, term in self.terms])

    def uses(self, node: int) -> Iterator[Use]:
        groups: defaultdict[tuple[int, str], list[tuple[object, ...]]] = defaultdict(list)
        for k, term in self.terms:
            if term.text == "$":
                code = "for t, k in rows: update[t](v[t] + k * (new - old))"
                yield term.reads[0], code, (node, k)
            elif term.tests is not None:
                yield term.reads[0], BY_VALUE, (term.tests, node, k)
            else:
                for source in term.sources:
                    code = _difference(term.text, tuple([each == source for each in term.reads]))
                    groups[source, code].append((k, *term.reads, *term.data))
        for (source, code), rows in groups.items():
            yield source, code, (node, rows)

    def suspects(self, node: int, v: Values) -> Sequence[int]:
        if len(self._tests) < len(self.terms):
            return self.sources
        return [source for source, value, _ in self._tests if v[source] == value] or self.sources

    def movable(self, v: Values, way: int) -> list[tuple[int, int]]:
        """The sources that can move it up (1) or down (-1), each with its own way if known."""
        falls = way < 0
        found = [(n, 0) for n, value, adds in self._tests if (v[n] == value) == (adds == falls)]
        found += [
            (n, -1 if adds == falls else 1)
            for n, lo, hi, adds in self._plain
            if v[n] != (lo if adds == falls else hi)
        ]
        return found + [(n, 0) for n in self._others]


@cache
def _difference(text: str, is_source: tuple[bool, ...]) -> str:
    reads, data = parameters(text)
    after, before = (
        fill(
            text,
            [own if flag else f"v[{n}]" for n, flag in zip(reads, is_source, strict=True)],
            data,
        )
        for own in ("new", "old")
    )
    return (
        "for t, terms in rows:\n"
        "    x = 0\n"
        f"    for {', '.join(['k', *reads, *data])} in terms: x += k * ({after} - {before})\n"
        "    if x: update[t](v[t] + x)"
    )


@dataclass
class Tally(Node):
    """How many sources have one value. The tallies of consecutive values are consecutive nodes."""

    sources: Sequence[int]
    value: int
    is_shared: bool = False

    def evaluate(self, node: int, v: Values) -> None:
        v[node] = itemgetter(*self.sources)(v).count(self.value)

    def uses(self, node: int) -> Iterable[Use]:
        code = (
            "for t, in rows:\n    update[t + old](v[t + old] - 1); update[t + new](v[t + new] + 1)"
        )
        return [(each, code, (node - self.value,)) for each in self.sources if self.is_shared]

    def suspects(self, node: int, v: Values) -> Sequence[int]:
        return [source for source in self.sources if v[source] == self.value]


@dataclass
class Extremum(Node):
    """The greatest or least of many sources. Most changes leave it alone."""

    sources: Sequence[int]
    is_max: bool
    _values: Callable[[Values], Iterable[int]] = field(init=False)

    def __post_init__(self) -> None:
        self._values = itemgetter(*self.sources, self.sources[0])

    def evaluate(self, node: int, v: Values) -> None:
        v[node] = (max if self.is_max else min)(self._values(v))

    def uses(self, node: int) -> Iterable[Use]:
        beats = ">" if self.is_max else "<"
        code = f"for t, in rows:\n    if new {beats} v[t] or old == v[t]:\n        {_QUEUE}"
        return [(source, code, (node,)) for source in self.sources]

    def suspects(self, node: int, v: Values) -> Sequence[int]:
        if not self.is_max:
            return self.sources
        return [source for source in self.sources if v[source] == v[node]]


@dataclass
class FirstTrue(Node):
    """The position of the first source that is not 0, or else their number."""

    sources: Sequence[int]

    def evaluate(self, node: int, v: Values) -> None:
        v[node] = len(self.sources)
        for position, source in enumerate(self.sources):
            if v[source]:
                v[node] = position
                break

    def uses(self, node: int) -> Iterable[Use]:
        code = f"for t, position in rows:\n    if position <= v[t]:\n        {_QUEUE}"
        return [(source, code, (node, at)) for at, source in enumerate(self.sources)]

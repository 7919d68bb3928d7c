"""`regular`: a sequence that a deterministic finite automaton accepts, after Pesant."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial
from typing import ClassVar

from eprime_dialects.semantics.domain import Domain
from eprime_dialects.semantics.matrix import Matrix, Rows
from eprime_dialects.support.base import Value
from eprime_dialects.support.errors import ModelError
from eprime_passes.lower.decompose.site import Site, stepped
from eprime_passes.reformulate.filter.store import ConflictError, Nodes, Store
from eprime_passes.rewriting.builder import Builder
from eprime_passes.rewriting.global_definition import GlobalConstraint, Needs, first_index, unknowns
from eprime_passes.rewriting.interner import Term, domain_of, terms_of

_REJECT = 0


class Regular(GlobalConstraint):
    """regular(X, T, start, Accepting): an automaton that reads X ends in an accepting state.

    T[state, symbol] is the next state. The states and symbols are the indices of T. An entry that
    is no state, or an item that is no symbol, rejects the sequence.
    """

    name = "regular"
    parameters: ClassVar = {
        "items": "ints",
        "transitions": "!rows",
        "start": "!int",
        "accepting": "!ints",
    }
    arguments: ClassVar = {
        "items": "ints",
        "first": "!int",
        "transitions": "!rows",
        "start": "!int",
        "accepting": "!ints",
    }
    propagates_weakly = False

    def call(
        self, build: Builder, items: Matrix, table: Matrix, start: int, accepting: Matrix
    ) -> Term:
        """The op numbers the states from 1, and the symbols from `first`."""
        numbers = {state: number for number, state in enumerate(table.index.values(), 1)}
        for state in (start, *accepting.items):
            if state not in numbers:
                raise ModelError(f"{state} is not a state of regular: the states are {table.index}")
        if any(row.index != table.items[0].index for row in table.items):
            raise ModelError("all rows of the transitions of regular must have the same indices")
        first = first_index("the symbols of regular", table.items[0])
        rows = Rows(tuple(numbers.get(to, _REJECT) for to in row.items) for row in table.items)
        final = sorted({numbers[state] for state in accepting.items})
        return self.fold(build, items.items, first, rows, numbers[start], final)

    def fold(
        self,
        build: Builder,
        items: Sequence[Term],
        first: int,
        transitions: Rows,
        start: int,
        accepting: Sequence[int],
    ) -> Term:
        """Each item is kept to the symbols that some accepted sequence has in its place."""
        domains = list(map(domain_of, items))
        layers = _live_moves(
            [d.__contains__ for d in domains], first, transitions, start, accepting
        )
        if layers is None:
            return False
        parts = [
            build.member(item, Domain.of_values([symbol for _, symbol, _ in moves]))
            for item, moves in zip(items, layers, strict=True)
        ]
        if len(unknowns(terms_of(items))) > 1:  # With one unknown, its test says it all.
            parts.append(self.make(build, items, first, transitions, start, accepting))
        return build.and_(parts)

    def holds(
        self,
        items: Sequence[int],
        first: int,
        transitions: Rows,
        start: int,
        accepting: Sequence[int],
    ) -> bool:
        state = start
        for symbol in items:
            if state == _REJECT or not 0 <= symbol - first < len(transitions[0]):
                return False
            state = transitions[state - 1][symbol - first]
        return state in accepting

    def decompose(
        self,
        site: Site,
        items: Sequence[Term],
        first: int,
        transitions: Rows,
        start: int,
        accepting: Sequence[int],
    ) -> Term:
        """regular(X, ...)  →  table([q[i - 1], X[i], q[i]], moves), for new state variables q.

        Under a connective, q[i] is looked up in the transitions, and may be the rejecting state.
        """
        build = site.builder
        if not site.top_level:
            return _by_lookups(build, items, first, transitions, start, accepting)
        tests = [domain_of(item).__contains__ for item in items]
        layers = _live_moves(tests, first, transitions, start, accepting)
        if layers is None:
            return False
        parts = []
        state: Term = start
        for item, moves in zip(items, layers, strict=True):
            reached = Domain.of_values([to for _, _, to in moves])
            following = reached.lo if reached.size == 1 else build.variable(reached)
            rows = Rows(moves)
            parts.append(build.table([state, item, following], build.memo.setdefault(rows, rows)))
            state = following
        return build.and_(parts)

    def propagate(
        self,
        store: Store,
        items: Nodes,
        first: int,
        transitions: Rows,
        start: int,
        accepting: Sequence[int],
    ) -> None:
        """Removes every value that is in no accepted sequence."""
        store.work += 3 * len(items) * len(transitions) * len(transitions[0])
        if store.work > store.limit:
            return
        tests = [partial(store.contains, item) for item in items]
        layers = _live_moves(tests, first, transitions, start, accepting)
        if layers is None:
            raise ConflictError
        for item, moves in zip(items, layers, strict=True):
            store.keep_values(item, {symbol for _, symbol, _ in moves})

    def needs(
        self,
        items: Sequence[Value],
        first: int,
        transitions: Rows,
        start: int,
        accepting: Sequence[int],
    ) -> Needs:
        return Needs(abs(first) + (len(transitions) + 1) * (len(transitions[0]) + 1))


def _live_moves(
    can_read: Sequence[Callable[[int], bool]],
    first: int,
    transitions: Rows,
    start: int,
    accepting: Sequence[int],
) -> list[list[tuple[int, ...]]] | None:
    """For each item, the (state, symbol, next state) of accepted sequences, if there are any."""
    layers: list[list[tuple[int, ...]]] = []
    states = {start}
    for test in can_read:
        columns = [at for at in range(len(transitions[0])) if test(first + at)]
        layers.append(
            [
                (state, first + at, to)
                for state in sorted(states)
                for at in columns
                if (to := transitions[state - 1][at]) != _REJECT
            ]
        )
        states = {to for _, _, to in layers[-1]}
    states &= set(accepting)
    if not states:
        return None
    for moves in reversed(layers):
        moves[:] = [move for move in moves if move[2] in states]
        states = {state for state, _, _ in moves}
    return layers


def _by_lookups(
    build: Builder,
    items: Sequence[Term],
    first: int,
    transitions: Rows,
    start: int,
    accepting: Sequence[int],
) -> Term:
    width = len(transitions[0])
    if not width:
        return not items and start in accepting
    entries = [_REJECT] * width + [to for row in transitions for to in row]
    parts = [build.member(item, Domain.interval(first, first + width - 1)) for item in items]
    state: Term = start
    for item in items:
        state = build.element(build.sum(((width, state), (1, item))), first, entries)
        if isinstance(state, Value):
            state = stepped(build, state)
    return build.and_([*parts, build.member(state, Domain.of_values(accepting))])

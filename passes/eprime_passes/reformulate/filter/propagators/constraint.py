"""Posting the propagator of a global constraint, and what such propagators share."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Sequence
from typing import Any, NamedTuple

from eprime_dialects.support.base import Op
from eprime_passes.reformulate.filter.store import (
    DOMAIN,
    LATE,
    ConflictError,
    Nodes,
    Propagator,
    Store,
    picker,
)
from eprime_passes.rewriting.global_constraints import definition_of


class Posting(NamedTuple):
    """One global constraint, as nodes of a store."""

    store: Store
    result: int
    nodes: Nodes
    holds: Callable[[Sequence[int]], bool]
    """Whether these values of the nodes satisfy it."""
    shared: dict[Hashable, Any]
    """What the propagators of one store have computed from their constants."""

    @property
    def is_required(self) -> bool:
        return bool(self.store.lo[self.result])


class GlobalPropagator(Propagator):
    """Prunes while the result is true. Otherwise it only sets the result, once that is known."""

    queue = LATE

    def __init__(self, posting: Posting, event: int, cost: int) -> None:
        self.result, self.args, self.holds = posting.result, posting.nodes, posting.holds
        self.pick = picker(self.args)
        posting.store.post(self, (self.result, *self.args), event, cost)

    def propagate(self, store: Store) -> None:
        if store.lo[self.result]:
            self.enforce(store)
        elif (verdict := self.judge(store)) is not None:
            store.fix(self.result, int(verdict))

    def judge(self, store: Store) -> bool | None:
        """Whether the constraint holds, if the domains tell."""
        values = self.pick(store.lo)
        return self.holds(values) if values == self.pick(store.hi) else None

    def enforce(self, store: Store) -> None:
        raise NotImplementedError


class Ordering(Propagator):
    """A propagator whose nodes matter one after another. Shaving probes them in that order."""

    def head(self, store: Store) -> Nodes:
        """The nodes that decide the constraint next."""
        raise NotImplementedError


class _Stateless(GlobalPropagator):
    """Calls a constraint's `propagate`, and checks the constraint when all its nodes are fixed."""

    def __init__(self, posting: Posting, prune: Callable[[Store], None]) -> None:
        super().__init__(posting, DOMAIN, 30 + 6 * len(posting.nodes))
        self.prune = prune

    def enforce(self, store: Store) -> None:
        if self.judge(store) is False:
            raise ConflictError
        self.prune(store)


def post_global(
    store: Store, result: int, nodes: Nodes, op: Op, shared: dict[Hashable, object]
) -> Propagator:
    """Post the propagator that the op's definition gives."""
    definition = definition_of(op)
    posting = Posting(store, result, nodes, definition.checker(op), shared)
    arguments = definition.arguments_of(op, nodes)
    own: Propagator | None = definition.propagator(posting, *arguments)
    return own or _Stateless(posting, lambda store: definition.propagate(store, *arguments))

"""What the propagators of global constraints share."""

from __future__ import annotations

from collections.abc import Sequence

from eprime_passes.reformulate.filter.store import LATE, Nodes, Propagator, Store, picker


class Global(Propagator):
    """A constraint that prunes while its result is true, and otherwise only judges its operands."""

    queue = LATE

    def __init__(self, store: Store, result: int, args: Nodes, event: int, cost: int) -> None:
        self.result, self.args = result, args
        self.pick = picker(args)
        store.post(self, (result, *args), event, cost)

    def propagate(self, store: Store) -> None:
        if store.lo[self.result]:
            self.enforce(store)
        elif (verdict := self.judge(store)) is not None:
            store.fix(self.result, int(verdict))

    def judge(self, store: Store) -> bool | None:
        """Whether the constraint holds, if the domains tell."""
        values = self.pick(store.lo)
        return self.holds(values) if values == self.pick(store.hi) else None

    def holds(self, values: Sequence[int]) -> bool:
        raise NotImplementedError

    def enforce(self, store: Store) -> None:
        raise NotImplementedError

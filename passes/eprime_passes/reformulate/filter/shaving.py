"""Shaving: assume a value, propagate, and remove the value if that fails."""

from __future__ import annotations

from collections.abc import Callable, Sequence

from eprime_passes.reformulate.filter.budget import Budget
from eprime_passes.reformulate.filter.store import ConflictError, Nodes, OutOfWorkError, Store

_PROBE_COST = 30


class Shaver:
    """Probes the bounds of variables or, with `inner`, all their values; `levels` probes deep."""

    def __init__(self, store: Store, budget: Budget, variables: Sequence[int]) -> None:
        self.store = store
        self.budget = budget
        self.ceiling = store.work + budget.ceiling
        store.limit = min(self.ceiling, store.work + budget.allowance)
        self.inner = False
        self.levels = 1
        self.nodes = variables
        self.reserve = budget.reserve
        self._unfixed: set[int] = set()
        """The variables that would earn a share of the prize."""
        self._shallow = False

    def follow(self, leads: Sequence[Callable[[Store], Nodes]], shallow: bool = False) -> None:
        """Shave the bounds of the nodes that each `lead` returns, while that removes values.

        A `shallow` probe only runs the early propagators, so it costs little when it survives.
        """
        self._shallow = shallow
        progress = True
        while progress:
            progress = False
            supported: set[tuple[int, int]] = set()
            for lead in leads:
                while any(self._shave(node, supported) for node in lead(self.store)):
                    progress = True
        self._shallow = False

    def run(self, inner: bool, levels: int) -> None:
        """Shave until nothing more is found, or `OutOfWorkError`."""
        self.inner, self.levels = inner, levels
        self._unfixed = {node for node in self.nodes if self.store.bits[node] != 1}
        self._shave_all()

    def _shave_all(self) -> None:
        store = self.store
        unchanged = 0
        while True:
            supported: set[tuple[int, int]] = set()
            store.work += len(self.nodes)
            for node in self.nodes:
                if store.bits[node] != 1 and self._shave(node, supported):
                    unchanged = 0
                unchanged += 1
                if unchanged > len(self.nodes):
                    return
            if not self.nodes:
                return

    def _shave(self, node: int, supported: set[tuple[int, int]]) -> bool:
        """Say whether the node lost a value."""
        store = self.store
        before = store.size(node)
        self._shave_end(node, supported, from_below=True)
        self._shave_end(node, supported, from_below=False)
        if self.inner and store.bits[node]:
            for value in store.values(node)[1:-1]:
                untried = store.contains(node, value) and (node, value) not in supported
                if untried and not self._survives(node, value, value, supported):
                    store.remove(node, value)
                    self._settle()
        return store.size(node) < before

    def _shave_end(self, node: int, supported: set[tuple[int, int]], from_below: bool) -> None:
        """Cut slices off one end. They double while that works, so a wide domain is no harder."""
        store = self.store
        cuts = width = 0
        while store.bits[node] != 1:
            low, high = store.lo[node], store.hi[node]
            if (node, low if from_below else high) in supported:
                return
            width = min(width, (high - low) // 2)
            piece = (low, low + width) if from_below else (high - width, high)
            if not self._survives(node, *piece, supported):
                rest = (piece[1] + 1, high) if from_below else (low, piece[0] - 1)
                store.narrow(node, *rest)
                self._settle()
                cuts += 1
                width = 2 * width + 1 if cuts > 1 else width
            elif width:
                cuts, width = 0, width // 4
            else:
                return

    def _survives(self, node: int, low: int, high: int, supported: set[tuple[int, int]]) -> bool:
        store = self.store
        store.work += _PROBE_COST
        if store.work > store.limit:
            raise OutOfWorkError
        if not store.depth:
            store.trail.clear()
        mark = len(store.trail)
        store.depth += 1
        try:
            store.narrow(node, low, high)
            store.propagate(self._shallow)
            if store.depth < self.levels:
                self._shave_all()
        except ConflictError:
            return False
        else:
            # A probe of anything that this one has fixed would deduce less, and survive too.
            lo, bits = store.lo, store.bits
            supported.update([(n, lo[n]) for n, _, _, _ in store.trail[mark:] if bits[n] == 1])
            return True
        finally:
            store.depth -= 1
            store.undo(mark)

    def _settle(self) -> None:
        """Propagate a removal. Outside any probe, it also adds to the budget."""
        store, budget = self.store, self.budget
        if store.depth:
            store.propagate()
            return
        limit, store.limit = store.limit, self.ceiling
        store.propagate()
        fixed = self._unfixed.intersection([n for n, _, _, _ in store.trail if store.bits[n] == 1])
        self._unfixed -= fixed
        share = budget.prize * len(fixed) // max(len(self.nodes), 1)
        self.ceiling += share
        self.reserve += share // 4
        earned = share + budget.per_refutation + budget.per_change * len(store.trail)
        store.limit = min(self.ceiling, limit + earned, store.work + self.reserve)

"""Propagators for the connectives and for tests against constants."""

from __future__ import annotations

from eprime_dialects.semantics.domain import Domain
from eprime_passes.reformulate.filter.store import (
    DOMAIN,
    EARLY,
    FIXED,
    MIDDLE,
    Nodes,
    Picker,
    Propagator,
    Store,
    bits_of,
    picker,
)


class Junction(Propagator):
    """`or` if one operand of 1 is `decisive`, `and` if one of 0 is."""

    __slots__ = ("args", "cause", "decisive", "pick", "result")
    idempotent = True

    def __init__(self, store: Store, result: int, args: Nodes, decisive: int) -> None:
        self.result, self.args, self.decisive = result, args, decisive
        self.pick: Picker | None = None
        self.cause: int | None = None
        """The operand that last decided the result. It usually still does."""
        # A probe that breaks a constraint outright need not evaluate the nested ones.
        queue = EARLY if store.lo[result] else MIDDLE
        store.post(self, (result, *args), FIXED, 7 + len(args) // 3, False, queue)

    def propagate(self, store: Store) -> None:
        decisive, result = self.decisive, self.result
        certain, possible = (store.lo, store.hi) if decisive else (store.hi, store.lo)
        pick = self.pick = self.pick or picker(self.args)  # Most never run.
        if (cause := self.cause) is not None and certain[cause] == decisive:
            if certain[result] != decisive:
                store.fix(result, decisive)
            return
        if decisive in (certainties := pick(certain)):
            self.cause = self.args[certainties.index(decisive)]
            store.fix(result, decisive)
            return
        chances = pick(possible)
        count = chances.count(decisive)
        if not count:
            store.fix(result, 1 - decisive)
        elif possible[result] != decisive:
            for arg in self.args:
                if possible[arg] == decisive:
                    store.fix(arg, 1 - decisive)
        elif count == 1 and certain[result] == decisive:
            store.fix(self.args[chances.index(decisive)], decisive)


class Copy(Propagator):
    """One Boolean is the same as another or, if `flip` is 1, its negation."""

    __slots__ = ("arg", "flip", "result")
    idempotent = True

    def __init__(self, store: Store, result: int, args: Nodes, flip: int) -> None:
        (self.arg,) = args
        self.result, self.flip = result, flip
        store.post(self, (result, *args), FIXED, 5, run=False)

    def propagate(self, store: Store) -> None:
        lo = store.lo
        if lo[self.arg] == store.hi[self.arg]:
            store.fix(self.result, lo[self.arg] ^ self.flip)
        else:
            store.fix(self.arg, lo[self.result] ^ self.flip)


class Iff(Propagator):
    """Each two of the operands and the result decide the third."""

    __slots__ = ("nodes",)
    idempotent = True

    def __init__(self, store: Store, result: int, args: Nodes) -> None:
        self.nodes = (result, *args)
        store.post(self, self.nodes, FIXED, 6, run=False)

    def propagate(self, store: Store) -> None:
        lo, hi = store.lo, store.hi
        a, b, c = self.nodes
        if lo[a] != hi[a]:
            a, c = c, a
        elif lo[b] != hi[b]:
            b, c = c, b
        if lo[a] == hi[a] and lo[b] == hi[b]:
            store.fix(c, 1 ^ lo[a] ^ lo[b])


class Tests(Propagator):
    """All the `in` ops on one node that is not wide."""

    __slots__ = ("node", "origin", "tests")
    idempotent = True

    def __init__(self, store: Store, node: int, tests: list[tuple[int, Domain]]) -> None:
        self.node = node
        self.origin = origin = store.lo[node]
        last = store.hi[node]
        self.tests = [(result, bits_of(values, origin, last)) for result, values in tests]
        nodes = [node, *[result for result, _ in tests]]
        store.post(self, nodes, DOMAIN, 8 + 2 * len(tests), run=False)

    def propagate(self, store: Store) -> None:
        lo, hi, node = store.lo, store.hi, self.node
        before = bits = store.bits[node] << (lo[node] - self.origin)
        undecided = []
        for test in self.tests:
            result = test[0]
            if lo[result]:
                bits &= test[1]
            elif hi[result]:
                undecided.append(test)
            else:
                bits &= ~test[1]
        if bits != before:
            store.keep(node, bits, self.origin)
        for result, mask in undecided:
            common = bits & mask
            if not common:
                store.fix(result, 0)
            elif common == bits:
                store.fix(result, 1)


class WideTest(Propagator):
    """One `in` op on a wide node."""

    __slots__ = ("inside", "node", "outside", "result")

    def __init__(self, store: Store, result: int, node: int, values: Domain) -> None:
        self.result, self.node = result, node
        self.inside, self.outside = values, store.domain(node).minus(values)
        store.post(self, (result, node), DOMAIN, 40 + 4 * len(values))

    def propagate(self, store: Store) -> None:
        result, node = self.result, self.node
        if store.lo[result] == store.hi[result]:
            store.keep_domain(node, self.inside if store.lo[result] else self.outside)
            return
        low, high, bits = store.lo[node], store.hi[node], store.bits[node]
        for values, verdict in ((self.inside, 0), (self.outside, 1)):
            if not (bits & bits_of(values, low, high) if bits else values.clip(low, high)):
                store.fix(result, verdict)

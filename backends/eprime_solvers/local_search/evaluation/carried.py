"""A quantity that is carried along a circuit, brought up to date from the links that changed."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from itertools import chain

from eprime_dialects.unrolled import StructureOp
from eprime_solvers.local_search.evaluation.expressions import Expressions
from eprime_solvers.local_search.evaluation.formulas import Values, read
from eprime_solvers.local_search.evaluation.nodes import Node, Output, Setters, Update, Use


class Carried(Node):
    """Its own value is the total by which the quantity had to be moved into its domains."""

    def __init__(self, op: StructureOp, expressions: Expressions, links: Sequence[int]) -> None:
        network, arguments, stops = expressions.network, op.arguments, op.named("variables")
        self.sources = links
        self._first: int = arguments["first"]
        self._is_backward, self._is_exact = bool(arguments["backward"]), bool(arguments["exact"])
        self._carries: Sequence[Sequence[int]] = arguments["carries"]
        self._amounts: Sequence[Sequence[int]] = arguments["amounts"]
        self._spans = [(stop.lo, stop.hi) for stop in stops]
        pairs = zip(chain(*self._carries), chain(*self._amounts), strict=True)
        if any(adds and amount for adds, amount in pairs):  # One move can split a whole route.
            self.step = 2 * max(hi - lo for lo, hi in self._spans)
        self._changed: list[int] = []
        excess = network.add(self, 0, 1 << 62)
        self._levels, self._excesses, self._inverse = (
            [network.add(Output(excess.reads), *span).reads[0] for span in self._spans]
            for _ in range(3)
        )
        for stop, node in zip(stops, self._levels, strict=True):
            if stop.lo < stop.hi:
                level = expressions.known[stop] = read(node, stop.lo, stop.hi)
                network.require(expressions.distance(level, stop.domain))
        network.require(excess)

    def evaluate(self, node: int, v: Values) -> None:
        for at in (node, *self._excesses):
            v[at] = 0
        self._changed[:] = range(len(self.sources))
        self.settle(node, v, Setters(v))

    def uses(self, node: int) -> Iterable[Use]:
        code = (
            "for t, note, stop in rows:\n"
            "    note(stop)\n"
            "    if not queued[t]: queued[t] = True; push(queue, t)"
        )
        note = self._changed.append
        return [(link, code, (node, note, stop)) for stop, link in enumerate(self.sources)]

    def settle(self, node: int, v: Values, update: Update) -> None:
        first, starts, following = self._first, self._changed, self.sources
        if self._is_backward:
            following = self._inverse
            for at, stop in enumerate(starts):
                starts[at] = v[self.sources[stop]] - first
                update[following[starts[at]]](stop + first)
        levels, excesses, spans = self._levels, self._excesses, self._spans
        carries, amounts, is_exact, total = self._carries, self._amounts, self._is_exact, v[node]
        for stop in starts:
            level = v[levels[stop]]
            while True:
                ahead = v[following[stop]] - first
                level = amounts[stop][ahead] + (level if carries[stop][ahead] else 0)
                lo, hi = spans[ahead]
                excess = 0
                if level > hi:
                    excess, level = level - hi, hi
                elif level < lo:
                    excess, level = lo - level if is_exact else 0, lo
                if excess != v[excesses[ahead]]:
                    total += excess - v[excesses[ahead]]
                    update[excesses[ahead]](excess)
                if level == v[levels[ahead]]:
                    break
                update[levels[ahead]](level)
                stop = ahead
        starts.clear()
        if total != v[node]:
            update[node](total)

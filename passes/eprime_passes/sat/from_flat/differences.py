"""Finding an allDiff among disequalities that were normalised into sums.

b - a - d + c != 0, ...  →  alldiff(b - a, d - c, ...)
x - y != 1, x - z != 2, y - z != 1, ...  →  alldiff(x, y + 1, z + 2, ...)

A sum for each pair is far larger than a variable for each difference and an AMO for each value.
"""

from __future__ import annotations

from collections import deque
from collections.abc import Iterator
from itertools import combinations
from typing import Any

from xdsl.ir import Block

from eprime_dialects import flat
from eprime_dialects.blocks import Inserter
from eprime_dialects.domain import INFINITY
from eprime_dialects.scalars import Value
from eprime_passes.sat.from_flat.shared_sums import name_sum

_NOTHING = -1
_SMALLEST_CLIQUE = 5
_TESTS_PER_CONSTRAINT = 20
_LARGEST_KNOWN_ALLDIFF = 100

Member = tuple[int, int, int]
"""`(p, q, k)` is variable number p, less the earlier variable q or `_NOTHING`, plus k."""
Fact = tuple[tuple[int, ...], tuple[int, ...], int]
"""`(ps, qs, k)` says that the variables ps, less the variables qs, do not add up to k."""


def gather_differences(ops: list[Any], threshold: int) -> list[Any]:
    """The ops, with an allDiff in place of each large clique of top-level disequalities."""
    unequal = [
        op
        for op in ops
        if type(op) is flat.LinearOp and op.relation.data == "ne" and op.mode.data == flat.HOLDS
    ]
    if sum(op.bound.data != 0 or len(op.args) > 2 for op in unequal) < 2 * _SMALLEST_CLIQUE:
        return ops
    graph = _Graph(ops, unequal, threshold)
    gaps = _Gaps(ops)
    out = Inserter(Block())
    covered: set[Any] = set()
    added: list[Any] = []
    for clique, replaced in graph.cliques():
        covered.update(replaced)
        out.location = replaced[0].location
        items = []
        for p, q, offset in clique:
            args = tuple(graph.variables[at] for at in (p, q) if at != _NOTHING)
            least = gaps.least(*args) + offset if len(args) == 2 else -INFINITY
            items.append(name_sum(out, args, (1, -1)[: len(args)], offset, added, least))
        added.append(out.emit(flat.AllDiffOp, items, (flat.HOLDS,)))
    return [op for op in ops if op not in covered] + added


def _fact(plus: list[int], minus: list[int], bound: int) -> Fact:
    """The one way to write a fact, without the variables that cancel."""
    ps, qs = [], [q for q in minus if q != _NOTHING]
    for p in plus:
        if p in qs:
            qs.remove(p)
        elif p != _NOTHING:
            ps.append(p)
    left, right = tuple(sorted(ps)), tuple(sorted(qs))
    return (left, right, bound) if left > right else (right, left, -bound)


class _Gaps:
    """What chains of top-level constraints `x - y <= c` say about a difference."""

    def __init__(self, ops: list[Any]) -> None:
        self.after: dict[Value, list[tuple[Value, int]]] = {}
        self.found: dict[Value, dict[Value, int]] = {}
        for op in ops:
            if type(op) is flat.LinearOp and len(op.args) == 2:
                coeffs, relation, bound, mode = op.data
                if relation == "le" and mode == flat.HOLDS and coeffs in ((1, -1), (-1, 1)):
                    x, y = op.args[:: coeffs[0]]
                    self.after.setdefault(x, []).append((y, -bound))

    def least(self, later: Value, earlier: Value) -> int:
        """A lower bound on `later - earlier`, from the first chain that joins them."""
        if earlier not in self.found:
            gaps = self.found[earlier] = {earlier: 0}
            queue = [earlier]
            for x in queue:
                for y, gap in self.after.get(x, ()):
                    if y not in gaps:
                        gaps[y] = gaps[x] + gap
                        queue.append(y)
        return self.found[earlier].get(later, -INFINITY)


class _Graph:
    def __init__(self, ops: list[Any], unequal: list[flat.LinearOp], threshold: int) -> None:
        self.variables: list[Value] = [
            op.value
            for op in ops
            if type(op) is flat.VarOp and (op.value.hi - op.value.lo) ** 2 < threshold
        ]
        numbers = {variable: at for at, variable in enumerate(self.variables)}
        self.known: set[Fact] = set()
        self.open: dict[Fact, flat.LinearOp] = {}
        """The constraints that a clique could replace, and none has yet."""
        self.neighbours: dict[tuple[int, int], list[Member]] = {}
        self.seeds: list[tuple[Fact, Member, Member]] = []
        for op in unequal:
            if sum(map(abs, op.coeffs.data)) <= 4 and all(arg in numbers for arg in op.args):
                self._add(op, [numbers[arg] for arg in op.args])
        for op in ops:
            is_alldiff = type(op) is flat.AllDiffOp and op.mode.data == flat.HOLDS
            if is_alldiff and len(op.args) <= _LARGEST_KNOWN_ALLDIFF:
                pairs = combinations([numbers[arg] for arg in op.args if arg in numbers], 2)
                self.known.update(_fact([p], [q], 0) for p, q in pairs)
        self.tests_left = _TESTS_PER_CONSTRAINT * len(self.open)

    def _add(self, op: flat.LinearOp, numbers: list[int]) -> None:
        terms = list(zip(numbers, op.coeffs.data, strict=True))
        plus = [number for number, coeff in terms for _ in range(coeff)]
        minus = [number for number, coeff in terms for _ in range(-coeff)]
        bound = op.bound.data
        fact = _fact(plus, minus, bound)
        self.known.add(fact)
        if max(len(plus), len(minus)) > 2 or (not bound and len(plus) + len(minus) <= 2):
            return
        self.open[fact] = op
        a, b, *_ = *plus, _NOTHING, _NOTHING
        c, d, *_ = *minus, _NOTHING, _NOTHING
        for p, q, r, s, k in (
            *((a, c, d, b, bound), (a, d, c, b, bound)),
            *((c, a, b, d, -bound), (d, a, b, c, -bound)),
        ):
            if p > q and r > s:  # p - q differs from r - s + k
                self.neighbours.setdefault((p, q), []).append((r, s, k))
                self.neighbours.setdefault((r, s), []).append((p, q, -k))
                self.seeds.append((fact, (p, q, 0), (r, s, k)))

    def cliques(self) -> Iterator[tuple[list[Member], list[flat.LinearOp]]]:
        for fact, first, second in self.seeds:
            if self.tests_left <= 0:
                return
            if fact in self.open:
                clique, facts = self._grow(first, second)
                covered = [each for each in dict.fromkeys(facts) if each in self.open]
                if len(clique) >= _SMALLEST_CLIQUE and len(covered) >= 2 * len(clique):
                    yield clique, [self.open.pop(each) for each in covered]

    def _grow(self, first: Member, second: Member) -> tuple[list[Member], list[Fact]]:
        offsets: dict[tuple[int, int], int] = {}
        facts: list[Fact] = []
        queue, seen = deque((first, second)), {first, second}
        while queue:
            p, q, k = queue.popleft()
            if (p, q) in offsets:
                continue
            needed = []
            for (r, s), offset in offsets.items():
                self.tests_left -= 1
                fact = _fact([p, s], [q, r], offset - k)
                if fact not in self.known and not self._follows_from_domains(fact):
                    break
                needed.append(fact)
            else:
                offsets[p, q] = k
                facts += needed
                for r, s, offset in self.neighbours[p, q]:
                    if (neighbour := (r, s, k + offset)) not in seen:
                        seen.add(neighbour)
                        queue.append(neighbour)
        return [(p, q, k) for (p, q), k in offsets.items()], facts

    def _follows_from_domains(self, fact: Fact) -> bool:
        plus, minus = ([self.variables[at] for at in side] for side in fact[:2])
        if len(plus) == 1 and not minus:
            return fact[2] not in plus[0].domain
        low = sum(x.lo for x in plus) - sum(x.hi for x in minus)
        high = sum(x.hi for x in plus) - sum(x.lo for x in minus)
        return not low <= fact[2] <= high

"""The graph of differences that must not be equal, and its cliques."""

from __future__ import annotations

from collections import deque
from collections.abc import Iterator
from itertools import combinations

from eprime_dialects import flat
from eprime_dialects.semantics.bounds import linear_span
from eprime_dialects.support.base import Op, Value

NOTHING = -1
SMALLEST_CLIQUE = 5
_TESTS_PER_CONSTRAINT = 20
_LARGEST_KNOWN_ALLDIFF = 100

Member = tuple[int, int, int]
"""`(p, q, k)` is variable number p, less the earlier variable q or `NOTHING`, plus k."""
Fact = tuple[tuple[int, ...], tuple[int, ...], int]
"""`(ps, qs, k)` says that the variables ps, less the variables qs, do not add up to k."""


def _fact(plus: list[int], minus: list[int], bound: int) -> Fact:
    """The one way to write a fact, without the variables that cancel."""
    ps, qs = [], [q for q in minus if q != NOTHING]
    for p in plus:
        if p in qs:
            qs.remove(p)
        elif p != NOTHING:
            ps.append(p)
    left, right = tuple(sorted(ps)), tuple(sorted(qs))
    return (left, right, bound) if left > right else (right, left, -bound)


class DifferenceGraph:
    """Its vertices are `Member`s, and its edges are top-level disequalities."""

    def __init__(self, ops: list[Op], unequal: list[flat.LinearOp], threshold: int) -> None:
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
        self.seeds: dict[flat.LinearOp, list[tuple[Fact, Member, Member]]] = {}
        """The ways to read each constraint as an edge."""
        for each in unequal:
            if sum(map(abs, each.coeffs.data)) <= 4 and all(x in numbers for x in each.terms):
                self._add(each, [numbers[x] for x in each.terms])
        for op in ops:
            if (
                type(op) is flat.AllDiffOp
                and op.control is None
                and len(op.items) <= _LARGEST_KNOWN_ALLDIFF
            ):
                pairs = combinations([numbers[arg] for arg in op.items if arg in numbers], 2)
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
        a, b, *_ = *plus, NOTHING, NOTHING
        c, d, *_ = *minus, NOTHING, NOTHING
        for p, q, r, s, k in (
            *((a, c, d, b, bound), (a, d, c, b, bound)),
            *((c, a, b, d, -bound), (d, a, b, c, -bound)),
        ):
            if p > q and r > s:  # p - q differs from r - s + k
                self.neighbours.setdefault((p, q), []).append((r, s, k))
                self.neighbours.setdefault((r, s), []).append((p, q, -k))
                self.seeds.setdefault(op, []).append((fact, (p, q, 0), (r, s, k)))

    def cliques_from(self, op: flat.LinearOp) -> Iterator[tuple[list[Member], list[flat.LinearOp]]]:
        """Each large clique that grows from this constraint, and the constraints that it covers."""
        for fact, first, second in self.seeds.get(op, ()):
            if self.tests_left <= 0:
                return
            if fact in self.open:
                clique, facts = self._grow(first, second)
                covered = [each for each in dict.fromkeys(facts) if each in self.open]
                if len(clique) >= SMALLEST_CLIQUE and len(covered) >= 2 * len(clique):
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
        low, high = linear_span([1] * len(plus) + [-1] * len(minus), plus + minus)
        return not low <= fact[2] <= high

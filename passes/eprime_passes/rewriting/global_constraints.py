"""Global constraints. With constant arguments each of them folds to `True` or `False`."""

from __future__ import annotations

from collections.abc import Sequence
from math import prod

from xdsl.ir import Block, Operation

from eprime_dialects import unrolled
from eprime_dialects.domain import BOOL, Domain
from eprime_dialects.matrix import Rows
from eprime_dialects.scalars import Value
from eprime_passes.rewriting.arithmetic import ArithmeticBuilder
from eprime_passes.rewriting.interner import Term, domain_of, fixed, high, low, rank_of, terms_of


def _constants(terms: Sequence[Term]) -> list[int]:
    return [term for term in terms if not isinstance(term, Value)]


def _unknowns(terms: Sequence[Term]) -> list[Value]:
    return [term for term in terms if isinstance(term, Value)]


def _is_view(value: Value) -> bool:
    """Whether a test on the value is a test on one variable."""
    op = value.op
    return len(op.args) <= 1 and type(op) in (unrolled.VarOp, unrolled.SumOp)


class GlobalBuilder(ArithmeticBuilder):
    def __init__(self, block: Block, anchor: Operation | None = None) -> None:
        super().__init__(block, anchor)
        self._projections: dict[tuple[Rows, tuple[tuple[bool, int], ...]], Rows] = {}

    def alldiff(self, items: Sequence[Term], exempt: int | None = None) -> Term:
        """Constant items leave the constraint and are taken from the others."""
        terms = [term for term in terms_of(items) if isinstance(term, Value) or term != exempt]
        taken, args = _constants(terms), _unknowns(terms)
        if len(set(taken)) < len(taken) or (exempt is None and len(set(args)) < len(args)):
            return False
        parts: list[Term] = []
        if taken and (len(args) < 3 or all(map(_is_view, args))):
            gone = Domain.of_values(taken)
            parts = [self.member(arg, arg.domain.minus(gone)) for arg in args]
        else:
            args += self.values(taken)
        args.sort(key=rank_of)
        if len(args) < 2:
            return self.and_(parts)
        if exempt is not None and any(exempt in arg.domain for arg in args):
            parts.append(self.make(unrolled.AllDiffExceptOp, tuple(args), (int(exempt),), BOOL))
        elif len(args) == 2:
            parts.append(self.ne(*args))
        elif Domain().union(*[arg.domain for arg in args]).size < len(args):
            return False
        else:
            parts.append(self.make(unrolled.AllDiffOp, tuple(args), (), BOOL))
        return self.and_(parts)

    def gcc(self, items: Sequence[Term], targets: Sequence[int], counts: Sequence[Term]) -> Term:
        terms = terms_of(items)
        unknowns = _unknowns(terms)
        reachable = Domain().union(*[arg.domain for arg in unknowns])
        parts: list[Term] = []
        wanted: dict[int, Term] = {}
        for target, count in zip(targets, terms_of(counts), strict=True):
            if target in wanted:
                parts.append(self.eq(wanted[target], count))
            elif target in reachable and len(unknowns) > 1:
                wanted[int(target)] = count
                parts.append(self.member(count, Domain.interval(0, len(terms))))
            else:
                parts.append(self.eq(self.count(terms, target), count))
        if wanted:
            order = sorted(wanted)
            counted = sorted(self.values(terms), key=rank_of)
            args = (*counted, *self.values([wanted[target] for target in order]))
            parts.append(self.make(unrolled.GccOp, args, (tuple(order),), BOOL))
        return self.and_(parts)

    def table(self, items: Sequence[Term], rows: Rows) -> Term:
        """Columns that are constant or repeated are projected out. Rows must be distinct."""
        terms = terms_of(items)
        args = list(dict.fromkeys(_unknowns(terms)))
        if len(args) < len(terms):
            pattern = tuple(
                (True, terms.index(term)) if isinstance(term, Value) else (False, term)
                for term in terms
            )
            projected = self._projections.get((rows, pattern))
            if projected is None:
                projected = self._projections[rows, pattern] = _project(rows, pattern)
            rows = projected
        if not rows or not args:
            return bool(rows)
        if len(args) == 1:
            return self.member(args[0], Domain.of_values([row[0] for row in rows]))
        domains = [arg.domain for arg in args]
        if (space := prod(domain.size for domain in domains)) <= len(rows):
            fitting = sum(all(map(Domain.__contains__, domains, row)) for row in rows)
            if fitting in (0, space):
                return fitting > 0
        return self.make(unrolled.TableOp, tuple(args), (rows,), BOOL)

    def lex(self, left: Sequence[Term], right: Sequence[Term], strict: bool) -> Term:
        """Dictionary order; the lists may differ in length."""
        if len(left) != len(right):
            strict = len(left) > len(right)
        parts: list[Term] = []
        pairs: list[tuple[Term, Term]] = []
        for a, b in zip(terms_of(left), terms_of(right), strict=False):
            if high(a) < low(b) or low(a) > high(b):
                strict = low(a) > high(b)
                break
            if not pairs and low(a) == high(b):
                parts.append(self.eq(a, b))
            elif a != b:
                pairs.append((a, b))
        if not pairs:
            parts.append(not strict)
        elif len(pairs) == 1:
            parts.append((self.lt if strict else self.le)(*pairs[0]))
        else:
            args = self.values([a for a, _ in pairs] + [b for _, b in pairs])
            parts.append(self.make(unrolled.LexOp, args, (strict,), BOOL))
        return self.and_(parts)

    def cumulative(
        self,
        starts: Sequence[Term],
        durations: Sequence[Term],
        demands: Sequence[Term],
        capacity: Term,
    ) -> Term:
        """A negative duration, demand or capacity makes it false."""
        parts = [self.at_least(term, 0) for term in (*durations, *demands, capacity)]
        tasks = [
            (fixed(start), self.max([duration, 0]), self.max([demand, 0]))
            for start, duration, demand in zip(starts, durations, demands, strict=True)
            if high(duration) > 0 and high(demand) > 0
        ]
        terms = [term for column in zip(*tasks, strict=True) for term in column]
        if not _unknowns(terms):
            known = [tuple(map(low, task)) for task in tasks]
            loads = [sum(r for s, d, r in known if s <= time < s + d) for time, _, _ in known]
            parts.append(self.at_least(capacity, max(loads, default=0)))
        elif sum(high(demand) for _, _, demand in tasks) > low(capacity):
            args = self.values([*terms, self.max([capacity, 0])])
            parts.append(self.make(unrolled.CumulativeOp, args, (), BOOL))
        return self.and_(parts)

    def circuit(self, successors: Sequence[Term], first: int) -> Term:
        terms = terms_of(successors)
        if len(terms) < 2:
            return not terms
        nodes = Domain.interval(first, first + len(terms) - 1)
        parts = [
            self.member(term, nodes.minus(Domain.single(node)))
            for node, term in enumerate(terms, first)
        ]
        if any(part is False for part in parts):
            return False
        if _unknowns(terms):
            circuit = self.make(unrolled.CircuitOp, self.values(terms), (first,), BOOL)
            return self.and_([*parts, circuit])
        tour = [first]
        for _ in terms:
            tour.append(low(terms[tour[-1] - first]))
        return tour[-1] == first and len(set(tour)) == len(terms)

    def inverse(
        self, left: Sequence[Term], left_index: Domain, right: Sequence[Term], right_index: Domain
    ) -> Term:
        """The lists, with these index domains, are inverse permutations."""
        if len(left) != len(right) or not left:
            return len(left) == len(right)
        left, right = terms_of(left), terms_of(right)
        parts = [self.member(term, right_index) for term in left]
        parts += [self.member(term, left_index) for term in right]
        contiguous = len(left_index) == len(right_index) == 1
        if contiguous and len(left) > 1 and _unknowns(left) and _unknowns(right):
            data = (left_index.lo, right_index.lo)
            parts.append(self.make(unrolled.InverseOp, self.values([*left, *right]), data, BOOL))
        else:
            parts += [
                self.iff(self.eq(f, j), self.eq(g, i))
                for i, f in zip(left_index.values(), left, strict=True)
                for j, g in zip(right_index.values(), right, strict=True)
                if j in domain_of(f) or i in domain_of(g)
            ]
        return self.and_(parts)


def _project(rows: Rows, pattern: tuple[tuple[bool, int], ...]) -> Rows:
    """Each column either repeats the column at a position (`True`) or has a constant."""
    selected: Sequence[tuple[int, ...]] = rows
    kept = []
    for column, (is_position, number) in enumerate(pattern):
        if not is_position:
            selected = [row for row in selected if row[column] == number]
        elif number != column:
            selected = [row for row in selected if row[column] == row[number]]
        else:
            kept.append(column)
    return Rows([tuple([row[column] for column in kept]) for row in selected])

"""AC-CSE on sums. A shared part is a new variable, or the builder would inline it again."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

from xdsl.pattern_rewriter import PatternRewriter

from eprime_dialects import bounds, unrolled
from eprime_dialects.base import Op
from eprime_dialects.domain import INFINITY, Domain
from eprime_dialects.scalars import Value
from eprime_passes.reformulate.ac_cse.implied import implied_total, items_of
from eprime_passes.reformulate.ac_cse.parts import LARGEST_PART, ShareParts
from eprime_passes.reformulate.ac_cse.plan import Terms
from eprime_passes.rewriting.builder import Builder
from eprime_passes.rewriting.interner import Term, domain_of

_BOUNDS_ROUNDS = 4
_CONNECTIVES = (unrolled.AndOp, unrolled.OrOp)


class _Range(NamedTuple):
    """The constraints keep this sum between `least` and `most`."""

    terms: Terms
    least: int
    most: int


def _is_worth_sharing(op: Any) -> bool:
    """x - y against a constant, and != on two terms, propagate better than a variable would."""
    if type(op) is unrolled.CompareOp and len(op.args) == 2:
        return op.relation.data != "ne" and sum(op.coeffs.data) != 0
    return len(op.args) > 1


def _literals(op: Any) -> list[tuple[int, Value]]:
    """The operands of a connective as terms of a sum, in which `not b` is 1 - b."""
    return [(-1, arg.op.args[0]) if type(arg.op) is unrolled.NotOp else (1, arg) for arg in op.args]


class ShareSums(ShareParts):
    """x + y + z ... x + y + w <= 5  →  require(t = x + y), t + z ... t + w <= 5.

    require(alldiff(x, y, z)) also gains the bounds of t + z, since those share a part.
    """

    MATCHES = (unrolled.SumOp, unrolled.CompareOp, unrolled.RequireOp, *_CONNECTIVES)

    def __init__(self, builder: Builder, ops: Sequence[Any], active: bool) -> None:
        super().__init__(builder)
        self.ranges: dict[int, _Range] = {}
        self.thresholds: dict[Op, int] = {}
        """For a connective that is read as a sum, the least total that makes it true."""
        for op in ops:
            if type(op) in (unrolled.SumOp, unrolled.CompareOp) and _is_worth_sharing(op):
                # A comparison has no sign of its own: the builder chose which side is negative.
                signed = type(op) is unrolled.SumOp and not active
                self._add(op, zip(op.coeffs.data, op.args, strict=True), signed)
        summed = {term for terms in self.plan.expressions for term in terms}
        for op in [op for op in ops if type(op) in _CONNECTIVES and self._is_subtotal(op, summed)]:
            self._add(op, literals := _literals(op), False)
            needed = len(literals) if type(op) is unrolled.AndOp else 1
            self.thresholds[op] = needed - sum(sign < 0 for sign, _ in literals)
        for op in ops:
            if type(op) is unrolled.RequireOp:
                self._add_implied(op, summed)
            if type(op) in (unrolled.RequireOp, unrolled.HintOp):
                self._note_range(op)
        self.plan.extract(self.first_part)
        self.limits = self._limits() if self.plan.parts else {}

    def _add(self, op: Any, pairs: Iterable[tuple[int, Value]], signed: bool) -> int | None:
        terms: Terms = {}
        magnitude = 0
        for coeff, arg in pairs:
            self.values[arg.rank] = arg
            terms[arg.rank] = terms.get(arg.rank, 0) + coeff
            magnitude += abs(coeff) * max(arg.hi, -arg.lo)
        if magnitude > LARGEST_PART:
            return None
        number = self.numbers[op] = self.plan.add({t: c for t, c in terms.items() if c}, signed)
        return number

    def _is_subtotal(self, op: Any, summed: set[int]) -> bool:
        """Whether a nested connective tests terms that two sums are going to share anyway.

        The builder writes a + b >= 2 as `a and b`, which would hide it from them.
        """
        terms = [arg.rank for _, arg in _literals(op)]
        if len(terms) < 2 or not summed.issuperset(terms):
            return False
        is_nested = type(op.value.get_user_of_unique_use()) is not unrolled.RequireOp
        return is_nested and self.plan.count_holders(terms) > 1

    def _add_implied(self, constraint: Any, summed: set[int]) -> None:
        op = constraint.args[0].op
        if type(op) not in (unrolled.AllDiffOp, unrolled.GccOp) or not op.args:
            return
        pairs: list[tuple[int, Value]] = []
        offset = 0
        for item in items_of(op):
            if isinstance(item.op, unrolled.SumOp):
                pairs += zip(item.op.coeffs.data, item.op.args, strict=True)
                offset += item.op.constant.data
            else:
                pairs.append((1, item))
        if sum(arg.rank in summed for _, arg in pairs) < 2 or not (total := implied_total(op)):
            return
        if (number := self._add(constraint, pairs, False)) is not None:
            terms = self.plan.expressions[number]
            self.ranges[number] = _Range(terms, total[0] - offset, total[1] - offset)

    def _note_range(self, statement: Any) -> None:
        op = statement if type(statement) is unrolled.HintOp else statement.args[0].op
        if type(op) is unrolled.CompareOp and op.relation.data != "ne":
            most = op.bound.data
            least = most if op.relation.data == "eq" else -INFINITY
        elif type(op) in (unrolled.InOp, unrolled.HintOp) and (values := op.data[0]):
            op = op.args[0].op
            if type(op) is not unrolled.SumOp:
                return
            least, most = values.lo - op.constant.data, values.hi - op.constant.data
        else:
            return
        if (number := self.numbers.get(op)) is not None:
            self.ranges[number] = _Range(self.plan.expressions[number], least, most)

    def _limits(self) -> dict[int, tuple[int, int]]:
        """Bounds for the parts, propagated through their definitions and the top-level sums."""
        parts = self.plan.parts
        spans: dict[int, tuple[int, int]] = {}
        for part in parts:
            for each in self.unmade([part], spans):
                ends = [self._ends(c, term, spans) for term, c in parts[each].items()]
                spans[each] = sum(low for low, _ in ends), sum(high for _, high in ends)
        ranges = [self.ranges[number] for number in sorted(self.plan.changed & self.ranges.keys())]
        ranges += [_Range({**terms, part: -1}, 0, 0) for part, terms in parts.items()]
        for _ in range(_BOUNDS_ROUNDS):
            before = dict(spans)
            for known in ranges:
                self._tighten(known, spans)
            if spans == before:
                break
        return spans

    def _ends(self, coeff: int, term: int, spans: dict[int, tuple[int, int]]) -> tuple[int, int]:
        low, high = spans.get(term) or (self.values[term].lo, self.values[term].hi)
        return (coeff * low, coeff * high) if coeff > 0 else (coeff * high, coeff * low)

    def _tighten(self, known: _Range, spans: dict[int, tuple[int, int]]) -> None:
        ends = [self._ends(coeff, term, spans) for term, coeff in known.terms.items()]
        least, most = sum(low for low, _ in ends), sum(high for _, high in ends)
        for (term, coeff), (low, high) in zip(known.terms.items(), ends, strict=True):
            if term in spans:
                low, high = known.least - (most - high), known.most - (least - low)
                if coeff < 0:
                    low, high, coeff = -high, -low, -coeff
                low, high = (
                    max(spans[term][0], -(-low // coeff)),
                    min(spans[term][1], high // coeff),
                )
                if low <= high:  # otherwise there is no solution, as the solver will find
                    spans[term] = low, high

    def make_part(self, part: int) -> Term:
        pairs = self.pairs(self.plan.parts[part])
        domain = Domain.interval(*self.limits[part])
        coeffs, domains = [c for c, _ in pairs], [domain_of(term) for _, term in pairs]
        if sums := bounds.reachable_sums(coeffs, domains, 0):
            domain = domain.intersect(sums) or domain
        total = domain.lo if domain.lo == domain.hi else self.builder.variable(domain)
        self.builder.require(self.builder.compare([*pairs, (-1, total)], "eq"))
        return total

    def rewrite(self, op: Any, number: int, rewriter: PatternRewriter) -> None:
        builder = self.builder
        pairs = self.pairs(self.plan.expressions[number])
        if type(op) is unrolled.SumOp:
            self.replace(op, builder.sum(pairs, op.constant.data), rewriter)
        elif type(op) is unrolled.CompareOp:
            self.replace(op, builder.compare(pairs, op.relation.data, op.bound.data), rewriter)
        elif type(op) in _CONNECTIVES:
            self.replace(op, builder.at_least(builder.sum(pairs), self.thresholds[op]), rewriter)
        else:
            _, least, most = self.ranges[number]
            if least == most:
                builder.require(builder.compare(pairs, "eq", most), op.origin.data)
            else:
                builder.require(builder.compare(pairs, "le", most), op.origin.data)
                negated = [(-coeff, term) for coeff, term in pairs]
                builder.require(builder.compare(negated, "le", -least), op.origin.data)

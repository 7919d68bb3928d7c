"""Integer functions that are not linear. All are total, as the `unrolled` ops define them."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from math import prod
from typing import Any

from xdsl.ir import Block, Operation

from eprime_dialects import bounds, unrolled
from eprime_dialects.base import Op
from eprime_dialects.domain import Domain
from eprime_dialects.errors import LimitError
from eprime_dialects.scalars import Value
from eprime_passes.rewriting.interner import Term, domain_of, fixed, high, low, rank_of, terms_of
from eprime_passes.rewriting.linear import LinearBuilder

_INVERTIBLE_SIZE = 1024
"""A test on a function of one operand with no more values becomes a test on that operand."""
_LARGEST_EXPANDED_POWER = 64

_EVALUATE: dict[type[Op], Callable[[list[int]], int]] = {
    unrolled.ProductOp: prod,
    unrolled.DivOp: lambda args: bounds.total_div(*args),
    unrolled.ModOp: lambda args: bounds.total_mod(*args),
    unrolled.PowOp: lambda args: bounds.total_pow(*args),
    unrolled.MinOp: min,
    unrolled.MaxOp: max,
}


class ArithmeticBuilder(LinearBuilder):
    def __init__(self, block: Block, anchor: Operation | None = None) -> None:
        super().__init__(block, anchor)
        self._inverses: dict[Value, dict[int, list[int]]] = {}

    def _function(self, cls: type[Op], args: Iterable[Term], domain: Domain, *data: Any) -> Term:
        if domain.lo == domain.hi:
            return domain.lo
        return self.make(cls, self.values(args), data, domain)

    def _too_large(self) -> LimitError:
        return LimitError(
            f"this constraint has a product or power of more than {bounds.MAX_BITS} bits",
            self.location,
            "give its operands smaller domains",
        )

    def product(self, terms: Iterable[Term]) -> Term:
        """Constants move out to a `sum`, and Boolean factors are joined by `and`."""
        coeff = 1
        factors: list[Value] = []
        booleans: list[Term] = []
        pending = terms_of(terms)
        for term in pending:
            if not isinstance(term, Value):
                coeff *= term
            elif term.is_bool:
                booleans.append(term)
            elif type(op := term.op) is unrolled.ProductOp:
                pending += op.args
            elif isinstance(op, unrolled.SumOp) and len(op.args) == 1 and not op.constant.data:
                pending += (op.coeffs.data[0], op.args[0])
            else:
                factors.append(term)
        condition = self.and_(booleans)
        if isinstance(condition, Value):
            factors.append(condition)
        else:
            coeff *= condition
        if not coeff or not factors:
            return coeff
        result: Term = factors[0]
        if len(factors) > 1:
            factors.sort(key=rank_of)
            try:
                domain = bounds.product([(factor, factor.domain) for factor in factors])
            except bounds.TooLargeError:
                raise self._too_large() from None
            result = self._function(unrolled.ProductOp, factors, domain)
        return result if coeff == 1 else self.sum(((coeff, result),))

    def div(self, dividend: Term, divisor: Term) -> Term:
        dividend, divisor = fixed(dividend), fixed(divisor)
        if isinstance(divisor, int) and abs(divisor) <= 1:
            return self.sum(((divisor or 1, dividend),))
        domain = bounds.quotient(domain_of(dividend), domain_of(divisor))
        return self._function(unrolled.DivOp, (dividend, divisor), domain)

    def mod(self, dividend: Term, divisor: Term) -> Term:
        dividend, divisor = fixed(dividend), fixed(divisor)
        if isinstance(divisor, int) and divisor:
            whole = low(dividend) // divisor
            if whole == high(dividend) // divisor:
                return self.sum(((1, dividend),), -whole * divisor)
        domain = bounds.remainder(domain_of(dividend), domain_of(divisor))
        return self._function(unrolled.ModOp, (dividend, divisor), domain)

    def pow(self, base: Term, exponent: Term) -> Term:
        base, exponent = fixed(base), fixed(exponent)
        if isinstance(exponent, int):
            if exponent > 2 and low(base) >= -1 and high(base) <= 1:
                exponent = 2 - exponent % 2
            if exponent <= _LARGEST_EXPANDED_POWER:
                return self.product([base] * max(exponent, 0))
        try:
            domain = bounds.power(domain_of(base), domain_of(exponent))
        except bounds.TooLargeError:
            raise self._too_large() from None
        return self._function(unrolled.PowOp, (base, exponent), domain)

    def abs(self, term: Term) -> Term:
        if low(term) >= 0:
            return term
        op = term.op if isinstance(term, Value) else None
        if high(term) <= 0 or (isinstance(op, unrolled.SumOp) and op.coeffs.data[0] < 0):
            return self.abs(self.sum(((-1, term),)))
        return self._function(unrolled.AbsOp, (term,), bounds.magnitude(domain_of(term)))

    def min(self, terms: Iterable[Term]) -> Term:
        return self._extreme(unrolled.MinOp, terms)

    def max(self, terms: Iterable[Term]) -> Term:
        return self._extreme(unrolled.MaxOp, terms)

    def _extreme(self, cls: type[unrolled.MinOp | unrolled.MaxOp], terms: Iterable[Term]) -> Term:
        flat: list[Term] = []
        for term in terms:
            nested = isinstance(term, Value) and type(term.op) is cls
            flat += term.op.args if isinstance(term, Value) and nested else (term,)
        flat = terms_of(flat)
        # A term that cannot beat the leader's worst value never decides the result.
        if cls is unrolled.MaxOp:
            leader = max(flat, key=lambda term: (low(term), high(term)))
            rivals = [term for term in flat if high(term) > low(leader)]
            span = low(leader), max(map(high, flat))
        else:
            leader = min(flat, key=lambda term: (high(term), low(term)))
            rivals = [term for term in flat if low(term) < high(leader)]
            span = min(map(low, flat)), high(leader)
        kept = list(dict.fromkeys([leader, *rivals]))
        if len(kept) == 1:
            return leader
        args = sorted(self.values(kept), key=rank_of)
        if all(arg.is_bool for arg in args):
            return self.or_(args) if cls is unrolled.MaxOp else self.and_(args)
        domain = args[0].domain.union(*[arg.domain for arg in args]).clip(*span)
        return self._function(cls, args, domain)

    def element(self, index: Term, first: int, items: Sequence[Term]) -> Term:
        """The item at the index, counted from `first`. Past either end, the item at that end."""
        index = fixed(index)
        last = first + len(items) - 1
        if high(index) <= first or low(index) >= last:
            return items[0 if high(index) <= first else -1]
        if not isinstance(index, Value):
            return items[index - first]
        op = index.op
        if isinstance(op, unrolled.SumOp) and op.coeffs.data == (1,):
            return self.element(op.args[0], first - op.constant.data, items)
        before, after = max(first - index.lo, 0), max(index.hi - last, 0)
        if before + after > len(items) + 8:
            return self.element(self.max([self.min([index, last]), first]), first, items)
        start = max(index.lo - first, 0)
        reached: list[Any] = list(items[start : index.hi - first + 1])
        if set(map(type, reached)) != {int}:
            reached = [+item if type(item) is bool else item for item in terms_of(reached)]
        reached = [reached[0]] * before + reached + [reached[-1]] * after
        for (_, end), (resume, _) in zip(index.domain, index.domain[1:], strict=False):
            # Items that the index skips must not widen the result.
            reached[end + 1 - index.lo : resume - index.lo] = [reached[0]] * (resume - end - 1)
        distinct = set(reached)
        if len(distinct) == 1:
            only: Term = reached[0]
            return only
        if Value not in set(map(type, distinct)):
            return self._lookup(index, tuple(reached), distinct)
        domain = Domain().union(*[domain_of(item) for item in distinct])
        return self._function(unrolled.ElementOp, (index, *reached), domain, index.lo)

    def _lookup(self, index: Value, entries: tuple[int, ...], distinct: set[int]) -> Term:
        step = (entries[-1] - entries[0]) // (len(entries) - 1)
        if len(distinct) == index.domain.size and all(
            entries[at - index.lo] == entries[0] + step * (at - index.lo)
            for at in index.domain.values()
        ):
            return self.sum(((step, index),), entries[0] - step * index.lo)
        domain = Domain.of_values(distinct)
        return self._function(unrolled.LookupOp, (index,), domain, index.lo, entries)

    def count(self, items: Iterable[Term], target: Term) -> Term:
        target = fixed(target)
        if isinstance(target, Value):
            return self.add([self.eq(item, target) for item in items])
        terms = terms_of(items)
        certain = sum(isinstance(term, int) and term == target for term in terms)
        args = [term for term in terms if isinstance(term, Value) and target in term.domain]
        if len(args) < 2 or all(arg.hi - arg.lo == 1 for arg in args):
            return self.sum([(1, self.eq(arg, target)) for arg in args], certain)
        args.sort(key=rank_of)
        counted = self._function(unrolled.CountOp, args, Domain.interval(0, len(args)), int(target))
        return self.sum(((1, counted),), certain)

    def _member_of_function(self, value: Value, inside: Domain) -> Term | None:
        op = value.op
        if type(op) is unrolled.AbsOp:
            return self.member(op.args[0], inside.union(inside.negate()))
        if type(op) not in _EVALUATE and type(op) is not unrolled.LookupOp:
            return None
        unknowns = {arg for arg in op.args if arg.lo != arg.hi}
        if len(unknowns) != 1:
            return None
        operand = unknowns.pop()
        if operand.domain.size > _INVERTIBLE_SIZE and type(op) is not unrolled.LookupOp:
            return None
        inverse = self._inverses.get(value)
        if inverse is None:
            inverse = self._inverses[value] = _invert(op, operand)
        results = (
            inside.values() if inside.size < len(inverse) else filter(inside.__contains__, inverse)
        )
        sources = [source for result in results for source in inverse.get(result, ())]
        return self.member(operand, Domain.of_values(sources))


def _invert(op: Op, operand: Value) -> dict[int, list[int]]:
    """For each result of an op with one unknown operand, the operand's values that give it."""
    inverse: dict[int, list[int]] = {}
    for source in operand.domain.values():
        if isinstance(op, unrolled.LookupOp):
            result = op.entries.data[source - op.first.data]
        else:
            result = _EVALUATE[type(op)]([source if arg is operand else arg.lo for arg in op.args])
        inverse.setdefault(result, []).append(source)
    return inverse

"""Integers as weighted sums of Booleans, and arithmetic on those with adders."""

from __future__ import annotations

from collections import defaultdict, deque
from collections.abc import Iterable
from typing import NamedTuple

from eprime_dialects import unrolled
from eprime_dialects.semantics.domain import BOOL, Domain
from eprime_dialects.semantics.relations import EQ, LE, NE, Relation
from eprime_dialects.support.base import Value
from eprime_passes.rewriting.builder import Builder
from eprime_passes.rewriting.interner import Term, fixed

_FEW_VALUES = 32
"""The bits of an integer with no more values are tests on it, and need no variables."""

Columns = dict[int, deque[Term]]
"""For each power of two, the Booleans that add it to a sum."""


class Binary(NamedTuple):
    """The number `offset` + bits[0] + 2 * bits[1] + 4 * bits[2] + ..."""

    offset: int
    bits: list[Term]

    def weighted(self, factor: int = 1) -> list[tuple[int, Term]]:
        """The number times a factor, as a sum of Booleans."""
        pairs = [(factor << place, bit) for place, bit in enumerate(self.bits)]
        return [(factor * self.offset, True), *pairs]


class Expander:
    """Expands integers, each of them once. With `differences`, within difference logic."""

    def __init__(self, builder: Builder, differences: bool) -> None:
        self.builder = builder
        self.differences = differences
        self._known: dict[Value, Binary] = {}

    def binary(self, term: Term) -> Binary:
        term = fixed(term)
        if not isinstance(term, Value):
            return Binary(term, [])
        if term not in self._known:
            self._known[term] = self._expand(term)
        return self._known[term]

    def _expand(self, value: Value) -> Binary:
        builder, op = self.builder, value.op
        if self.differences and isinstance(op, unrolled.SumOp):
            return self.total([(op.constant.data, 1), *zip(op.coeffs.data, op.terms, strict=True)])
        places = range((value.hi - value.lo).bit_length())
        bits: list[Term]
        if value.domain.size <= _FEW_VALUES:
            values = value.domain.values()
            sets = [[v for v in values if (v - value.lo) >> place & 1] for place in places]
            bits = [builder.member(value, Domain.of_values(each)) for each in sets]
        elif self.differences:
            bits = self._by_subtraction(value)
        else:
            bits = [builder.variable(BOOL) for _ in places]
            builder.require(builder.compare([(-1, value), *Binary(value.lo, bits).weighted()], EQ))
        return Binary(value.lo, bits)

    def _by_subtraction(self, value: Value) -> list[Term]:
        """From the highest bit down: a bit is set if it can be taken off what is left."""
        builder, least = self.builder, value.lo
        bits = []
        for place in reversed(range(1, (value.hi - least).bit_length())):
            weight = 1 << place
            bit = builder.at_least(value, least + weight)
            rest = builder.variable(Domain.interval(least, least + weight - 1))
            taken = ((1, value), (-1, rest))
            builder.require(builder.implies(bit, builder.compare(taken, EQ, weight)))
            builder.require(builder.or_([bit, builder.compare(taken, EQ, 0)]))
            bits.append(bit)
            value = rest
        return [builder.at_least(value, least + 1), *reversed(bits)]

    def total(self, pairs: Iterable[tuple[int, Term]]) -> Binary:
        """A sum of any terms."""
        offset, columns = self._columns(pairs)
        return Binary(offset, self._add(columns))

    def product(self, left: Binary, right: Binary, domain: Domain) -> Binary:
        """A product that is known to lie in `domain`, so that higher bits need not be computed."""
        offset, columns = self._columns(
            (weight * other_weight, self.builder.and_([bit, other_bit]))
            for weight, bit in left.weighted()
            for other_weight, other_bit in right.weighted()
        )
        width = (domain.hi - domain.lo).bit_length()
        for place in range(width):
            if (offset - domain.lo) >> place & 1:
                columns[place].append(True)
        return Binary(domain.lo, self._add(columns, width))

    def _columns(self, pairs: Iterable[tuple[int, Term]]) -> tuple[int, Columns]:
        offset = 0
        columns: Columns = defaultdict(deque)
        for coeff, term in pairs:
            for weight, bit in self.binary(term).weighted(coeff):
                if not isinstance(bit, Value):
                    offset += weight * bit
                    continue
                if weight < 0:
                    offset += weight
                    weight, bit = -weight, self.builder.negate(bit)
                for place in range(weight.bit_length()):
                    if weight >> place & 1:
                        columns[place].append(bit)
        return offset, columns

    def _add(self, columns: Columns, width: int | None = None) -> list[Term]:
        """Warners' network: full adders reduce each column to one bit, and carry to the next."""
        builder = self.builder
        bits: list[Term] = []
        while columns and len(bits) != width:
            column = columns.pop(len(bits), deque())
            while len(column) > 1:
                a, b = column.popleft(), column.popleft()
                c = column.popleft() if column else False
                column.append(builder.xor([a, b, c]))
                either = builder.and_([builder.or_([a, b]), c])
                columns[len(bits) + 1].append(builder.or_([builder.and_([a, b]), either]))
            bits.append(column[0] if column else False)
        return bits

    def compare(self, number: Binary, relation: Relation, bound: int) -> Term:
        builder = self.builder
        bound -= number.offset
        if bound < 0 or bound >> len(number.bits):
            return bound > 0 if relation == LE else relation == NE
        digits = [(bit, bound >> place & 1) for place, bit in enumerate(number.bits)]
        if relation != LE:
            equal = builder.and_([builder.iff(bit, digit) for bit, digit in digits])
            return equal if relation == EQ else builder.negate(equal)
        result: Term = True
        for bit, digit in digits:
            result = (builder.or_ if digit else builder.and_)([builder.negate(bit), result])
        return result

"""Integers as literals.

Any integer gives a literal for `x = v`, a literal for `x >= v`, or its bits, on demand. What ties
a variable's literals together is written at the end, when it is known which were asked for.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from bisect import bisect_right
from collections.abc import Sequence
from functools import lru_cache

from eprime_dialects.cnf.adders import Weighted, word_of_ladder
from eprime_dialects.cnf.clauses import Cnf, negated
from eprime_dialects.cnf.ladders import Ladder
from eprime_dialects.sat import FALSE, TRUE, Group, Number, NumberEncoding
from eprime_dialects.semantics.domain import INFINITY, Domain


class Integer(ABC):
    """An integer that takes one of the `size` values of its `domain`."""

    __slots__ = (
        *("domain", "lo", "hi", "size", "root", "wants_direct", "wants_order"),
        *("_values", "_direct", "_reached", "_ladders"),
    )

    def __init__(self, domain: Domain) -> None:
        self.domain = domain
        self.lo: int = domain[0][0]
        self.hi: int = domain[-1][1]
        self.size = self.hi - self.lo + 1 if len(domain) == 1 else domain.size
        self.root: Integer = self
        """The integer whose literals this one uses."""
        self.wants_direct = self.wants_order = False
        """Whether some constraint needs such literals. Those that can use either kind look here."""
        self._values: Sequence[int] | None = None
        self._direct: list[int] | None = None
        self._reached: list[int] | None = None
        self._ladders: dict[int, Ladder] | None = None

    @abstractmethod
    def equals(self, value: int) -> int: ...

    @abstractmethod
    def at_least(self, value: int) -> int: ...

    @abstractmethod
    def bits(self, scale: int = 1) -> Weighted:
        """`scale` times the integer, as a sum of about `width` weighted literals."""

    @abstractmethod
    def number(self) -> Number:
        """How a model gives the value. It is known once the variables are channelled."""

    def at_most(self, value: int) -> int:
        return -self.at_least(value + 1)

    @property
    def width(self) -> int:
        return (self.hi - self.lo).bit_length()

    @property
    def is_in_bits(self) -> bool:
        """Whether it has bits of its own so far."""
        root = self.root
        return type(root) is Variable and root.word is not None and not root.has_few_values

    @property
    def is_unary(self) -> bool:
        """Whether it has direct or order literals so far, or is known to need them."""
        root = self.root
        if type(root) is not Variable or root.wants_direct or root.wants_order:
            return True
        return bool(root.order_literals) or len(root.equal_literals) > 2

    @property
    def values(self) -> Sequence[int]:
        if self._values is None:
            self._values = self.domain.values()
        return self._values

    def direct(self) -> list[int]:
        """The literal `x = v` for each of the `values`."""
        if self._direct is None:
            self._direct = list(map(self.equals, self.values))
        return self._direct

    def reached(self) -> list[int]:
        """The literal `x >= v` for each of the `values`."""
        if self._reached is None:
            self._reached = list(map(self.at_least, self.values))
        return self._reached

    def ladder(self, scale: int = 1) -> Ladder:
        """`scale` times the integer, in the order encoding."""
        if self._ladders is None:
            self._ladders = {}
        ladder = self._ladders.get(scale)
        if ladder is None:
            reached = self.reached()
            below = negated(reached) if scale > 0 else [FALSE, *reached[:0:-1]]
            ladder = self._ladders[scale] = Ladder(_scaled(self.domain, scale), below)
        return ladder

    def group(self, scale: int) -> Group:
        """`scale` times the integer, less the least value of that, as a term of a sum."""
        reached = self.reached()
        literals = reached[1:] if scale > 0 else negated(reached[:0:-1])
        return Group(True, weights_above_least(self.domain, scale), tuple(literals))


def _scaled(domain: Domain, scale: int) -> Sequence[int]:
    """The values times the scale, ascending."""
    if len(domain) == 1:
        low, high = sorted((scale * domain.lo, scale * domain.hi))
        return range(low, high + 1, abs(scale))
    return [scale * value for value in domain.values()[:: 1 if scale > 0 else -1]]


@lru_cache(maxsize=256)
def weights_above_least(domain: Domain, scale: int) -> tuple[int, ...]:
    least, *others = _scaled(domain, scale)
    return tuple([value - least for value in others])


class Switch(Integer):
    """An integer of two values, the greater when `literal` is true; or a constant."""

    __slots__ = ("literal",)

    def __init__(self, domain: Domain, literal: int = FALSE) -> None:
        super().__init__(domain)
        self.literal = literal

    def equals(self, value: int) -> int:
        if value == self.lo:
            return -self.literal
        return self.literal if value == self.hi else FALSE

    def at_least(self, value: int) -> int:
        if value <= self.lo:
            return TRUE
        return self.literal if value <= self.hi else FALSE

    def bits(self, scale: int = 1) -> Weighted:
        terms = [(scale * self.lo, TRUE), (scale * (self.hi - self.lo), self.literal)]
        return [term for term in terms if term[0]]

    def number(self) -> Number:
        if self.size == 1:
            return Number(self.lo, (), (), NumberEncoding.ORDER)
        return Number(self.lo, (self.hi - self.lo,), (self.literal,), NumberEncoding.ORDER)


class Variable(Integer):
    """An integer of three values or more, with literals of its own."""

    __slots__ = (
        *("equal_literals", "order_literals", "word", "offset", "reading", "has_few_values"),
        *("_cnf", "_second"),
    )

    def __init__(self, domain: Domain, cnf: Cnf, few_values: int) -> None:
        super().__init__(domain)
        self.equal_literals: dict[int, int] = {}
        self.order_literals: dict[int, int] = {}
        """By value. Those of the second and the last value are among the `equal_literals`."""
        self.word: list[int] | None = None
        self.offset = self.lo
        """The value of the variable when all the bits of its `word` are false."""
        self.reading: Number | None = None
        self.has_few_values = self.size <= few_values
        """Then the bits of its word are defined from its order literals."""
        self._cnf = cnf
        self._second = self.lo + 1 if domain[0][1] > self.lo else domain[1][0]

    def equals(self, value: int) -> int:
        literal = self.equal_literals.get(value)
        if literal is None:
            domain = self.domain
            if not self.lo <= value <= self.hi or (len(domain) > 1 and value not in domain):
                return FALSE
            literal = self.equal_literals[value] = self._cnf.fresh()
        return literal

    def at_least(self, value: int) -> int:
        literal = self.order_literals.get(value)
        if literal is not None:
            return literal
        if value <= self._second:
            return TRUE if value <= self.lo else -self.equals(self.lo)
        if value >= self.hi:
            return self.equals(value)
        domain = self.domain
        if len(domain) > 1:
            at = bisect_right(domain, (value, INFINITY))
            if value > domain[at - 1][1]:
                return self.at_least(domain[at][0])
        literal = self.order_literals[value] = self._cnf.fresh()
        return literal

    def direct(self) -> list[int]:
        if self._direct is None:
            self._direct = self._complete(self.equal_literals, self.values)
        return self._direct

    def reached(self) -> list[int]:
        if self._reached is None:
            least = self.equals(self.lo)
            inner = self._complete(self.order_literals, self.values[2:-1])
            self._reached = [TRUE, -least, *inner, self.equals(self.hi)]
        return self._reached

    def _complete(self, known: dict[int, int], values: Sequence[int]) -> list[int]:
        missing = [value for value in values if value not in known] if known else values
        fresh = self._cnf.fresh_many(len(missing))
        known.update(zip(missing, fresh, strict=True))
        return fresh if len(fresh) == len(values) else list(map(known.__getitem__, values))

    def drop_literals(self) -> None:
        """Free their memory, once the variable has its `reading`."""
        del self.equal_literals, self.order_literals, self._direct, self._reached, self._ladders

    def bits(self, scale: int = 1) -> Weighted:
        if self.word is None:
            self.offset = _offset_for(self.lo, self.hi)
            if self.has_few_values:
                self.word = self.word_from_ladder()
            else:
                self.word = self._cnf.fresh_many((self.hi - self.offset).bit_length())
        terms = [(scale << place, bit) for place, bit in enumerate(self.word) if bit != FALSE]
        return [*terms, (scale * self.offset, TRUE)] if self.offset else terms

    def word_from_ladder(self) -> list[int]:
        return word_of_ladder(self._cnf, self.domain.shift(-self.offset).values(), self.reached())

    def number(self) -> Number:
        assert self.reading is not None
        return self.reading


def _offset_for(lo: int, hi: int) -> int:
    """0 or minus a power of two, which make products smaller, unless that adds two bits or more."""
    offset = 0 if lo >= 0 else -1 << (-lo - 1).bit_length()
    return offset if (hi - offset).bit_length() <= (hi - lo).bit_length() + 1 else lo


class View(Integer):
    """`scale * root + shift`, on the root's literals. Other clauses keep it in its domain."""

    __slots__ = ("scale", "shift")

    def __init__(self, domain: Domain, base: Integer, scale: int, shift: int) -> None:
        super().__init__(domain)
        if isinstance(base, View):
            scale, shift = scale * base.scale, scale * base.shift + shift
        self.root = base.root
        self.scale: int = scale
        self.shift: int = shift

    def equals(self, value: int) -> int:
        if value not in self.domain:
            return FALSE
        return self.root.equals((value - self.shift) // self.scale)

    def at_least(self, value: int) -> int:
        if not self.lo < value <= self.hi:
            return TRUE if value <= self.lo else FALSE
        if self.scale > 0:
            return self.root.at_least(-((self.shift - value) // self.scale))
        return self.root.at_most((value - self.shift) // self.scale)

    def direct(self) -> list[int]:
        if self._direct is None and self.size == self.root.size:
            self._direct = self.root.direct()[:: 1 if self.scale > 0 else -1]
        return super().direct()

    def bits(self, scale: int = 1) -> Weighted:
        terms = self.root.bits(scale * self.scale)
        return [*terms, (scale * self.shift, TRUE)] if self.shift else terms

    def number(self) -> Number:
        offset, weights, literals, encoding = self.root.number()
        scaled = tuple([self.scale * weight for weight in weights])
        return Number(self.scale * offset + self.shift, scaled, literals, encoding)

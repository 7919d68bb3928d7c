"""Propagators for sums and comparisons."""

from __future__ import annotations

from collections.abc import Sequence
from functools import lru_cache
from itertools import compress
from operator import mul, ne

from eprime_dialects.semantics.relations import EQ, LE, NE, Relation
from eprime_passes.reformulate.filter.store import (
    BOUNDS,
    DOMAIN,
    FIXED,
    LATE,
    ConflictError,
    Nodes,
    Propagator,
    Store,
    members,
    picker,
)

_SHORT_SUM = 6
_LISTED_VALUES = 128
"""An equation with two unknowns is solved for each value of one that has no more than this."""
_LISTED_PAIRS = 512
"""An equation with three unknowns is solved for up to this many pairs of values of two."""


def post_comparison(
    store: Store, result: int, args: Nodes, coeffs: Sequence[int], relation: Relation, bound: int
) -> None:
    """The result says whether the weighted sum is `relation` (EQ, NE or LE) the bound."""
    if 0 in coeffs:
        args, coeffs = list(compress(args, coeffs)), list(filter(None, coeffs))
    required = store.lo[result] == 1
    if len(args) == 2 and coeffs[0] == -coeffs[1] and abs(coeffs[0]) == 1:
        left, right = args if coeffs[0] == 1 else args[::-1]
        if relation == LE:
            Precedence(store, result, left, right, bound)
        elif relation == NE and required:
            Different(store, left, right, bound)
        else:
            Equality(store, result, left, right, bound, int(relation == EQ))
    elif relation == NE and required:
        Disequation(store, args, coeffs, bound)
    elif len(args) > _SHORT_SUM and not store.variables.issuperset(args):
        LateLinear(store, result, args, coeffs, relation, bound)
    else:
        Linear(store, result, args, coeffs, relation, bound)


class Precedence(Propagator):
    """The result says whether `left <= right + offset`."""

    __slots__ = ("left", "offset", "result", "right")
    idempotent = True

    def __init__(self, store: Store, result: int, left: int, right: int, offset: int) -> None:
        self.result, self.left, self.right, self.offset = result, left, right, offset
        store.post(self, (result, left, right), BOUNDS, 8)

    def propagate(self, store: Store) -> None:
        lo, hi = store.lo, store.hi
        left, right, offset = self.left, self.right, self.offset
        if not lo[self.result]:
            if not hi[self.result]:
                left, right, offset = right, left, -offset - 1
            else:
                if hi[left] <= lo[right] + offset:
                    store.fix(self.result, 1)
                elif lo[left] > hi[right] + offset:
                    store.fix(self.result, 0)
                return
        if hi[left] > hi[right] + offset:
            store.narrow(left, lo[left], hi[right] + offset)
        if lo[right] < lo[left] - offset:
            store.narrow(right, lo[left] - offset, hi[right])


class Different(Propagator):
    """`left != right + offset` is required."""

    __slots__ = ("left", "offset", "right")
    idempotent = True

    def __init__(self, store: Store, left: int, right: int, offset: int) -> None:
        self.left, self.right, self.offset = left, right, offset
        bits = store.bits
        event = FIXED if bits[left] and bits[right] else BOUNDS
        store.post(self, (left, right), event, 7, run=False)

    def propagate(self, store: Store) -> None:
        if store.bits[self.left] == 1:
            store.remove(self.right, store.lo[self.left] - self.offset)
        elif store.bits[self.right] == 1:
            store.remove(self.left, store.lo[self.right] + self.offset)


class Equality(Propagator):
    """The result is `when_equal` if `left = right + offset`, and the opposite if not."""

    __slots__ = ("left", "offset", "result", "right", "when_equal")
    idempotent = True

    def __init__(
        self, store: Store, result: int, left: int, right: int, offset: int, when_equal: int
    ) -> None:
        self.result, self.left, self.right = result, left, right
        self.offset, self.when_equal = offset, when_equal
        store.post(self, (result, left, right), DOMAIN, 11)

    def propagate(self, store: Store) -> None:
        lo, bits = store.lo, store.bits
        result, left, right, offset = self.result, self.left, self.right, self.offset
        if bits[result] != 1:
            if not store.can_equal(left, right, offset):
                store.fix(result, 1 - self.when_equal)
            elif bits[left] == 1 == bits[right]:
                store.fix(result, self.when_equal)
        elif lo[result] == self.when_equal:
            store.equate(left, right, offset)
        elif bits[left] == 1:
            store.remove(right, lo[left] - offset)
        elif bits[right] == 1:
            store.remove(left, lo[right] + offset)


def _avoid(store: Store, args: Nodes, coeffs: Sequence[int], bound: int) -> None:
    """Keep the weighted sum off the bound, once at most one term is unknown."""
    lo, bits = store.lo, store.bits
    unknown = factor = 0
    for at, arg in enumerate(args):
        if bits[arg] == 1:
            bound -= coeffs[at] * lo[arg]
        elif factor:
            return
        else:
            unknown, factor = arg, coeffs[at]
    if not factor:
        if not bound:
            raise ConflictError
    elif not bound % factor:
        store.remove(unknown, bound // factor)


class Disequation(Propagator):
    """A required `ne`, which can do nothing until terms are fixed."""

    __slots__ = ("args", "bound", "coeffs")
    idempotent = True

    def __init__(self, store: Store, args: Nodes, coeffs: Sequence[int], bound: int) -> None:
        self.args, self.coeffs, self.bound = args, coeffs, bound
        store.post(self, args, FIXED, 6 + len(args), run=len(args) < 2)

    def propagate(self, store: Store) -> None:
        _avoid(store, self.args, self.coeffs, self.bound)


class Linear(Propagator):
    """A comparison, by bounds; and by values in an equation with two or three unknowns left."""

    __slots__ = (
        *("args", "bound", "coeffs", "pick", "relation", "result"),
        *("step", "unit", "rising", "falling"),
    )

    def __init__(
        self,
        store: Store,
        result: int,
        args: Nodes,
        coeffs: Sequence[int],
        relation: Relation,
        bound: int,
    ) -> None:
        self.result, self.args, self.coeffs = result, args, coeffs
        self.relation, self.bound = relation, bound
        self.pick = picker(args)
        self.unit = coeffs.count(1) == len(coeffs)
        self.rising: list[tuple[int, int]] = []
        self.falling: list[tuple[int, int]] = []
        lo, hi = store.lo, store.hi
        step = 0
        for term in zip(args, coeffs, strict=True):
            arg, coeff = term
            if not self.unit:
                (self.falling if coeff < 0 else self.rising).append(term)
            if (span := abs(coeff) * (hi[arg] - lo[arg])) > step:
                step = span
        self.step = step
        """No term can move the sum further, so with this much slack nothing is narrowed."""
        event = DOMAIN if relation != LE and len(args) <= 4 else BOUNDS
        cost = 14 + len(args) // (2 if self.unit else 1) + len(self.falling)
        store.post(self, (result, *args), event, cost)

    def propagate(self, store: Store) -> None:
        lo, hi = store.lo, store.hi
        if self.unit:
            least, most = sum(self.pick(lo)), sum(self.pick(hi))
        else:
            least = most = 0
            for arg, coeff in self.rising:
                least += coeff * lo[arg]
                most += coeff * hi[arg]
            for arg, coeff in self.falling:
                least += coeff * hi[arg]
                most += coeff * lo[arg]
        result, relation, bound = self.result, self.relation, self.bound
        if lo[result] != hi[result]:
            if relation == LE:
                if not least <= bound < most:
                    store.fix(result, int(most <= bound))
            elif not least <= bound <= most:
                store.fix(result, int(relation == NE))
            elif least == most:
                store.fix(result, int(relation == EQ))
        elif relation == LE:
            if lo[result]:
                self._limit(store, bound - least, self.step)
            else:
                self._limit(store, self.step, most - bound - 1)
        elif (relation == EQ) == lo[result]:
            mark = len(store.trail)
            self._limit(store, bound - least, most - bound)
            if len(store.trail) == mark and least < most and self.step > 1:
                self._match_values(store)
        elif least <= bound <= most:
            _avoid(store, self.args, self.coeffs, bound)

    def _limit(self, store: Store, rise: int, fall: int) -> None:
        """The sum may `rise` so far above its least value, and `fall` so far below its greatest."""
        slack = rise if rise < fall else fall
        if slack >= self.step:
            return
        if slack < 0:
            raise ConflictError
        store.work += 6 + 2 * len(self.args)
        lows, highs = self.pick(store.lo), self.pick(store.hi)
        for at, coeff in enumerate(self.coeffs):
            low, high = lows[at], highs[at]
            if coeff > 0:
                if coeff * (high - low) > slack:
                    store.narrow(self.args[at], high - fall // coeff, low + rise // coeff)
            elif coeff * (low - high) > slack:
                store.narrow(self.args[at], high - rise // -coeff, low + fall // -coeff)

    def _match_values(self, store: Store) -> None:
        """If few terms are unknown, keep the values of each that the others can match."""
        lows, highs = self.pick(store.lo), self.pick(store.hi)
        store.work += 6 + len(lows) // 2
        unknown = list(compress(range(len(lows)), map(ne, lows, highs)))
        # Three unknowns cost too much for a probe, and would use up its budget.
        if not 2 <= len(unknown) <= (2 if store.depth else 3):
            return
        terms = []
        rest = self.bound - sum(map(mul, self.coeffs, lows))
        for at in unknown:
            terms.append((self.args[at], self.coeffs[at]))
            rest += self.coeffs[at] * lows[at]
        store.work += 20
        (_match_two if len(terms) == 2 else _match_three)(store, terms, rest)


class LateLinear(Linear):
    """A long sum of expressions. It waits for all of them, and so runs once for many changes."""

    __slots__ = ()
    queue = LATE


def _match_two(store: Store, terms: list[tuple[int, int]], total: int) -> None:
    """Keep the values that solve `a*x + b*y = total`."""
    (x, a), (y, b) = terms
    if abs(a) == abs(b):
        if total % a:
            raise ConflictError
        if a != b:
            store.equate(x, y, total // a)
        else:
            _mirror(store, x, y, total // a)
            _mirror(store, y, x, total // a)
        return
    if store.size(x) > store.size(y):
        x, a, y, b = y, b, x, a
    if store.size(x) <= _LISTED_VALUES:
        store.work += 30 + 8 * store.size(x)
        partners = [(total - a * v) // b for v in store.values(x) if not (total - a * v) % b]
        partners = [value for value in partners if store.contains(y, value)]
        store.keep_values(y, partners)
        store.keep_values(x, [(total - b * value) // a for value in partners])


def _match_three(store: Store, terms: list[tuple[int, int]], total: int) -> None:
    """Keep the values that solve `a*x + b*y + c*z = total`.

    The position of `m[i, j]` is such a sum, and bounds alone learn nothing about `j` from it.
    """
    bits = store.bits
    if all(abs(coeff) == 1 and not bits[node] & (bits[node] + 1) for node, coeff in terms):
        return  # Without holes or strides, the bounds say it all.
    (x, a), (y, b), (z, c) = sorted(terms, key=lambda term: store.size(term[0]))
    pairs = store.size(x) * store.size(y)
    if pairs > _LISTED_PAIRS or not bits[z]:
        return
    store.work += 60 + 2 * (pairs + store.size(z))
    states = [(store.lo[node], bits[node]) for node in (x, y, z)]
    masks = _supports(*states, (a, b, c), total)
    for node, (low, _), mask in zip((x, y, z), states, masks, strict=True):
        store.keep(node, mask, low)


_State = tuple[int, int]
"""The `lo` and the `bits` of a node."""


@lru_cache(maxsize=256)
def _supports(
    x: _State, y: _State, z: _State, coeffs: tuple[int, int, int], total: int
) -> tuple[int, int, int]:
    """The bits of each that are part of a solution. One loop makes many such equations alike."""
    a, b, c = coeffs
    xs, ys, zs = (members(bits, low) for low, bits in (x, y, z))
    completing = {total - c * w: w for w in zs}
    x_bits = y_bits = z_bits = 0
    for u in xs:
        for v in ys:
            if (w := completing.get(a * u + b * v)) is not None:
                x_bits |= 1 << (u - x[0])
                y_bits |= 1 << (v - y[0])
                z_bits |= 1 << (w - z[0])
    return x_bits, y_bits, z_bits


def _mirror(store: Store, node: int, other: int, total: int) -> None:
    """Keep the values that add up to the total with a value of the other node."""
    bits = store.bits[other]
    if bits & (bits + 1):
        store.keep(node, int(bin(bits)[:1:-1], 2), total - store.hi[other])

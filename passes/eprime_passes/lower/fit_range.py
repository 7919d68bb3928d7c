"""Fitting the numbers of a `flat` module into a solver's integer range."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from math import gcd, isqrt
from typing import Any

from xdsl.context import Context
from xdsl.dialects.builtin import ModuleOp
from xdsl.passes import ModulePass

from eprime_dialects import flat
from eprime_dialects.blocks import Inserter, ops_of, remove, users_of
from eprime_dialects.context import reporter_of
from eprime_dialects.domain import BOOL, Domain
from eprime_dialects.errors import UnsupportedError
from eprime_dialects.flat import HOLDS
from eprime_dialects.matrix import Rows
from eprime_dialects.scalars import IntType, Value

Terms = list[tuple[int, Value]]
_NARROWING_ROUNDS = 20
_LEAST_RADIX = 16
"""A smaller radix might not make a sum any smaller."""
_CP_SAT_MAX_INT = 2**60


@dataclass(frozen=True)
class FitRangePass(ModulePass):
    """Makes every domain, constant and sum of magnitudes at most `max_int`, or refuses by name.

    - A variable that is too large takes the bounds that its sums and products imply.
    - `3e9*x + 6e9*y <= 7e9` → `x + 2*y <= 2`: a sum is divided by its common factor.
    - `1000003*x + 2000001*y <= 5000000` → `3*x + y = 1000000*c - r`, `x + 2*y + c <= 5`, with
      `r` in 0..999999: it is added up digit by digit, as often as it takes.
    - Rows of tables and entries of lookups that no variable can equal are dropped.

    New variables are functions of the old. Keeps the solution set.
    """

    name = "flat-fit-range"
    max_int: int = 2**31 - 2

    def apply(self, ctx: Context, op: ModuleOp) -> None:
        ops = ops_of(op)
        limit = self.max_int
        large = [
            item.value
            for item in ops
            if type(item) in (flat.VarOp, flat.ConstOp)
            and (item.value.hi > limit or item.value.lo < -limit)
        ]
        fitter = _Fitter(op, limit)
        fitter.narrow([value for value in large if value.lo != value.hi])
        for item in ops:
            kind = type(item)
            if kind is flat.LinearOp:
                fitter.fit_sum(item)
            elif kind in _WITH_NUMBERS:
                fitter.fit_numbers(item)
        for value in large:
            fitter.check_value(value)
        if fitter.rewrites:
            reporter_of(ctx).fired["FitRange"] += fitter.rewrites


_WITH_NUMBERS = frozenset(
    {flat.TableOp, flat.LookupOp, flat.ElementOp, flat.CountOp, flat.GccOp}
    | {flat.AllDiffExceptOp, flat.CircuitOp, flat.InverseOp, flat.CumulativeOp}
)


class _Fitter:
    def __init__(self, module: ModuleOp, limit: int) -> None:
        self.rewrites = 0
        self._block = module.body.block
        self._limit = limit
        self._tables: dict[Rows, Rows] = {}
        self._small_entries: set[int] = set()
        self._digits: dict[Value, tuple[int, Value, Value]] = {}

    def narrow(self, variables: list[Value]) -> None:
        """Propagate bounds over the constraints on variables that are too large."""
        constraints = list(dict.fromkeys(op for value in variables for op in users_of(value)))
        wanted = set(variables)
        for _ in range(_NARROWING_ROUNDS):
            before = self.rewrites
            for op in constraints:
                for value, low, high in _implied_bounds(op):
                    if value in wanted and (low > value.lo or high < value.hi):
                        self._restrict(value, low, high, op)
                        if value.lo == value.hi:
                            wanted.remove(value)
            if self.rewrites == before:
                return

    def _restrict(self, value: Value, low: int, high: int, cause: Any) -> None:
        domain = value.domain.clip(low, high)
        if not domain:  # there is no solution, so any one value will do
            nearest = min((end for pair in value.domain for end in pair), key=abs)
            domain = Domain.single(nearest)
            Inserter(self._block, cause).emit(flat.OrOp, (), (HOLDS,))
        value.retype(IntType(domain))
        self.rewrites += 1

    def check_value(self, value: Value) -> None:
        """A constant is never given to the solver by the ops that only fold it or report it."""
        if _magnitude(value) <= self._limit:
            return
        users = [op for op in users_of(value) if type(op) not in _FOLDING]
        if value.lo == value.hi and not users:
            return
        extreme = value.hi if value.hi >= -value.lo else value.lo
        op: Any = value.op
        if type(op) is flat.VarOp and op.label.data:
            raise self._refusal(f"the variable {op.label.data} can be {extreme}", op)
        subject = "an expression here can be" if value.lo != value.hi else "this uses the number"
        if any(type(user) is flat.GoalOp for user in users_of(value)):
            subject = "the objective, as one number, can be"
        raise self._refusal(f"{subject} {extreme}", op if value.lo != value.hi else users[0])

    def fit_numbers(self, op: Any) -> None:
        kind = type(op)
        if kind is flat.TableOp:
            self._fit_table(op)
            return
        numbers = [datum for datum in op.data if type(datum) is int]
        if kind is flat.LookupOp:
            self._fit_lookup(op)
        elif kind is flat.GccOp:
            numbers += op.targets.data
        elif kind is flat.CumulativeOp:
            count = len(op.scope) // 3
            starts, durations = op.scope[:count], op.scope[count : 2 * count]
            numbers = [x.hi + y.hi for x, y in zip(starts, durations, strict=True)]
        for number in numbers:
            if abs(number) > self._limit:
                raise self._refusal(f"this constraint needs the number {number}", op)

    def _fit_table(self, op: flat.TableOp) -> None:
        rows, limit = op.rows.data, self._limit
        kept = self._tables.get(rows)
        if kept is None:
            kept = rows
            if op.scope and rows and max(max(map(max, rows)), -min(map(min, rows))) > limit:
                kept = Rows(row for row in rows if max(map(abs, row)) <= limit)
            self._tables[rows] = kept
        if len(kept) < len(rows):
            op.properties.update(op.properties_of((kept, op.mode.data)))
            self.rewrites += 1

    def _fit_lookup(self, op: flat.LookupOp) -> None:
        entries, first, limit = op.entries.data, op.first.data, self._limit
        if id(entries) in self._small_entries or max(max(entries), -min(entries)) <= limit:
            self._small_entries.add(id(entries))
            return
        # The result is in range, so the index avoids the large entries, and 0 can stand in.
        rows = Rows(row for row in enumerate(entries, first) if abs(row[1]) <= limit)
        out = Inserter(self._block, op)
        index = op.args[0]
        indices = Domain.of_values(row[0] for row in rows)
        if type(index.op) is flat.VarOp and not index.is_bool:
            allowed = out.emit(flat.InOp, (index,), (indices,), BOOL).value
            out.emit(flat.OrOp, (allowed,), (HOLDS,))
        else:
            for excluded in index.domain.minus(indices).values():
                out.emit(flat.LinearOp, (index,), ((1,), "ne", excluded, HOLDS))
        small = tuple(entry if abs(entry) <= limit else 0 for entry in entries)
        out.emit(flat.LookupOp, op.args, (first, small))
        remove(op)
        self.rewrites += 1

    def fit_sum(self, op: flat.LinearOp) -> None:
        size = abs(op.bound.data) + 1
        for coeff, value in zip(op.coeffs.data, op.args, strict=False):
            size += abs(coeff) * (value.hi if value.hi > -value.lo else -value.lo)
        if size <= self._limit:
            return
        terms, relation, bound = _reduced(op)
        out = Inserter(self._block, op)
        while _size(terms) + abs(bound) >= self._limit:
            smaller = self._carry(out, terms, relation, bound)
            if smaller is None:
                split = self._split_variables(out, terms)
                if len(split) == len(terms):
                    self._check_partial_sums(terms, bound, op)
                    break
                smaller = split, bound
            terms, bound = smaller
        _post(out, terms, relation, bound, op.mode.data, op.control)
        remove(op)
        self.rewrites += 1

    def _carry(
        self, out: Inserter, terms: Terms, relation: str, bound: int
    ) -> tuple[Terms, int] | None:
        """Add up the low digits apart, and give the sum of the high digits and the carry."""
        radix = 1 << self._limit.bit_length()
        while radix >= _LEAST_RADIX:
            low = [(_low_digit(coeff, radix), value) for coeff, value in terms]
            if 2 * _size(low) + 5 * radix < self._limit:
                break
            radix //= 2
        else:
            return None
        least, most = _bounds(low)
        high_bound, low_bound = divmod(bound, radix)
        carries = Domain.interval(-((low_bound - least) // radix), -((low_bound - most) // radix))
        carry, rest = _variable(out, carries), _variable(out, Domain.interval(0, radix - 1))
        _post(out, [*low, (-radix, carry), (1, rest)], "eq", low_bound)
        # Now sum - bound = radix * (high - high_bound) - rest, with 0 <= rest < radix.
        high = [((coeff - _low_digit(coeff, radix)) // radix, value) for coeff, value in terms]
        high = [term for term in high if term[0]] + [(1, carry)]
        if relation == "le":
            return high, high_bound
        inexact = out.emit(flat.InOp, (rest,), (Domain.interval(1, radix - 1),), BOOL).value
        return [*[(2 * coeff, value) for coeff, value in high], (1, inexact)], 2 * high_bound

    def _split_variables(self, out: Inserter, terms: Terms) -> Terms:
        """Write each large variable as two digits, where that equation itself fits."""
        result = []
        for coeff, value in terms:
            size = _magnitude(value)
            radix = isqrt(size) + 1
            if size <= 2 * isqrt(self._limit) or 2 * (size + radix) >= self._limit:
                result.append((coeff, value))
                continue
            if value not in self._digits:
                high = _variable(out, Domain.interval(value.lo // radix, value.hi // radix))
                low = _variable(out, Domain.interval(0, radix - 1))
                _post(out, [(radix, high), (1, low), (-1, value)], "eq", 0)
                self._digits[value] = radix, high, low
            radix, high, low = self._digits[value]
            result += [(coeff * radix, high), (coeff, low)]
        return result

    def _check_partial_sums(self, terms: Terms, bound: int, op: flat.LinearOp) -> None:
        """Terms of opposite signs never add up, so a sum may be safe though it does not fit."""
        for _, value in terms:
            self.check_value(value)
        ends = [sorted((coeff * value.lo, coeff * value.hi, 0)) for coeff, value in terms]
        size = max(-sum(end[0] for end in ends), sum(end[2] for end in ends), abs(bound) + 1)
        if size > self._limit:
            raise self._refusal(f"the terms of this sum can come to {size}", op)

    def _refusal(self, what: str, op: Any) -> UnsupportedError:
        wider = "-or-tools, -sat or -smt" if self._limit < _CP_SAT_MAX_INT else "-sat or -smt"
        return UnsupportedError(
            f"{what}, past this solver's integer range of ±{self._limit}",
            op.location,
            f"narrow the domains, or use {wider}, which take larger numbers",
        )


_FOLDING = frozenset({flat.FindOp, flat.ObjectiveOp, flat.GoalOp, flat.SearchOp, flat.InOp})


def _magnitude(value: Value) -> int:
    return max(value.hi, -value.lo)


def _size(terms: Terms) -> int:
    return sum(abs(coeff) * _magnitude(value) for coeff, value in terms)


def _bounds(terms: Terms) -> tuple[int, int]:
    least = sum(coeff * (value.lo if coeff > 0 else value.hi) for coeff, value in terms)
    most = sum(coeff * (value.hi if coeff > 0 else value.lo) for coeff, value in terms)
    return least, most


def _low_digit(number: int, radix: int) -> int:
    return number % radix if number >= 0 else -(-number % radix)


def _variable(out: Inserter, domain: Domain) -> Value:
    return out.emit(flat.VarOp, (), ("",), domain).value


def _post(
    out: Inserter,
    terms: Terms,
    relation: str,
    bound: int,
    mode: str = HOLDS,
    control: Value | None = None,
) -> None:
    terms = [term for term in terms if term[0]]
    args = [value for _, value in terms] + ([] if control is None else [control])
    out.emit(flat.LinearOp, args, (tuple(coeff for coeff, _ in terms), relation, bound, mode))


def _reduced(op: flat.LinearOp) -> tuple[Terms, str, int]:
    """The comparison without constants, repeats or a common factor; without terms if decided."""
    relation, bound = op.relation.data, op.bound.data
    weights: dict[Value, int] = {}
    for coeff, value in zip(op.coeffs.data, op.scope, strict=True):
        if value.lo == value.hi:
            bound -= coeff * value.lo
        else:
            weights[value] = weights.get(value, 0) + coeff
    factor = gcd(*weights.values()) or 1
    terms = [(coeff // factor, value) for value, coeff in weights.items() if coeff]
    bound, remainder = divmod(bound, factor)
    least, most = _bounds(terms)
    if relation == "le" and not least <= bound < most:
        return [], relation, 0 if most <= bound else -1
    if relation != "le" and (remainder or not least <= bound <= most):
        return [], relation, 1
    return terms, relation, bound


def _implied_bounds(op: Any) -> Iterator[tuple[Value, int, int]]:
    """Bounds that a constraint puts on its operands, given those of the others."""
    kind = type(op)
    if kind is flat.LinearOp and op.mode.data == HOLDS and op.relation.data != "ne":
        terms = [term for term in zip(op.coeffs.data, op.args, strict=True) if term[0]]
        yield from _sum_bounds(terms, op.bound.data)
        if op.relation.data == "eq":
            yield from _sum_bounds([(-coeff, value) for coeff, value in terms], -op.bound.data)
    elif kind is flat.MulOp:
        x, y, z = op.args
        corners = [a * b for a in (x.lo, x.hi) for b in (y.lo, y.hi)]
        yield z, min(corners), max(corners)
        for factor, other in ((x, y), (y, x)):
            if 0 not in other.domain or 0 not in z.domain:
                most = _magnitude(z) // max(other.lo, -other.hi, 1)
                yield factor, -most, most
    elif kind is flat.AbsOp:
        yield op.args[0], -op.args[1].hi, op.args[1].hi
        yield op.args[1], 0, _magnitude(op.args[0])
    elif kind in (flat.MinOp, flat.MaxOp, flat.ElementOp):
        *items, result = op.args[kind is flat.ElementOp :]
        yield result, min(item.lo for item in items), max(item.hi for item in items)
        for item in items if kind is not flat.ElementOp else ():
            yield (item, result.lo, item.hi) if kind is flat.MinOp else (item, item.lo, result.hi)


def _sum_bounds(terms: Sequence[tuple[int, Value]], bound: int) -> list[tuple[Value, int, int]]:
    slack = bound - _bounds(list(terms))[0]
    return [
        (value, value.lo, value.lo + slack // coeff)
        if coeff > 0
        else (value, value.hi - slack // -coeff, value.hi)
        for coeff, value in terms
    ]

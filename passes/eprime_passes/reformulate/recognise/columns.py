"""Limits on how often each value is taken, as `alldiff` and `gcc`."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from eprime_dialects.semantics.domain import EMPTY, Domain
from eprime_dialects.semantics.relations import EQ, NE
from eprime_dialects.support.base import Value
from eprime_dialects.unrolled import CompareOp, InOp, OrOp, RequireOp
from eprime_passes.reformulate.recognise.model import Model, Recogniser, components
from eprime_passes.reformulate.recognise.readings import (
    WIDEST_CHOICE,
    is_binary,
    is_integer_variable,
)


class Column(NamedTuple):
    """The number of `takers` that equal `value`, plus any `extra` term, is at most `limit`."""

    constraint: RequireOp
    takers: tuple[Value, ...]
    value: int
    limit: int
    is_exact: bool
    extra: tuple[int, Value] | None


def columns(model: Model) -> Iterator[Column]:
    """The top-level sums of tests for one value, with at most one other term, which is 0 or 1."""
    for constraint, op in model.required(CompareOp):
        coeffs, relation, bound = op.data
        takers, extra, values = [], None, None
        for coeff, term in zip(coeffs, op.args, strict=True):
            if type(test := term.op) is InOp and coeff == 1 and is_integer_variable(test.args[0]):
                if test.values.data != (values := values or test.values.data):
                    break
                takers.append(test.args[0])
            elif extra is None and is_binary(term):
                extra = coeff, term
            else:
                break
        else:
            if values and values.lo == values.hi and relation != NE:
                yield Column(constraint, tuple(takers), values.lo, bound, relation == EQ, extra)


def _exclusions(model: Model) -> Iterator[Column]:
    """x != v or y != v, which is what a column of two is simplified to."""
    barred: dict[Value, int | None] = {}
    for constraint, op in model.required(OrOp):
        if len(op.args) == 2 and type(op.args[0].op) is type(op.args[1].op) is InOp:
            for item in op.args:
                if item not in barred:
                    variable, (values,) = item.op.args[0], item.op.data
                    rest = variable.domain.minus(values)
                    barred[item] = rest.lo if rest.size == 1 and not is_binary(variable) else None
            left, right = op.args
            if (value := barred[left]) is not None and value == barred[right]:
                yield Column(constraint, (left.op.args[0], right.op.args[0]), value, 1, False, None)


@dataclass
class ColumnsToAllDiff(Recogniser):
    """require((x = v) + (y = v) + (z = v) <= 1), for each v  →  require(alldiff(x, y, z)).

    With `everywhere`, two variables give x != y, and other exact counts give a `gcc`. A column
    of at most `used[v]` is one of at most 1, in which each test implies `used[v]`.
    """

    everywhere: bool = True

    def recognise(self, model: Model) -> None:
        found = [each for each in columns(model) if not each.extra or _is_flagged(each)]
        if self.everywhere:
            found += _exclusions(model)
        by_takers: defaultdict[frozenset[Value], list[Column]] = defaultdict(list)
        for column in found:
            by_takers[frozenset(column.takers)].append(column)
        self._implied: set[tuple[Value, int, Value]] = set()
        left = [c for each in by_takers.values() if not self._collect(model, each) for c in each]
        # A variable that cannot take some value is missing from its column.
        for family in components(left, lambda column: column.takers):
            self._collect(model, family)

    def _collect(self, model: Model, family: Sequence[Column]) -> bool:
        by_value = {column.value: column for column in family}
        items = list(dict.fromkeys([taker for column in family for taker in column.takers]))
        if len(by_value) < max(len(family), 2):
            return False
        if any(item.hi - item.lo >= WIDEST_CHOICE for item in items):
            return False
        takers = Counter([value for item in items for value in item.domain.values()])
        if any(len(column.takers) < takers[column.value] for column in family):
            return False
        free = [value for value, count in takers.items() if count > 1 and value not in by_value]
        if not free and all(column.limit == 1 or column.extra for column in family):
            build, is_full = model.build, len(takers) == len(items)
            model.require(build.alldiff(items), family[0].constraint)
            model.erase(each.constraint for each in family if is_full or not each.is_exact)
            for column in family:
                self._imply_flag(model, column)
            return True
        rest = takers.keys() - by_value.keys()
        if self.everywhere and len(rest) < 2 and all(column.is_exact for column in family):
            counts = {column.value: column.limit for column in family}
            counts |= dict.fromkeys(rest, len(items) - sum(counts.values()))
            gcc = model.build.gcc(items, list(counts), list(counts.values()))
            model.replace([column.constraint for column in family], gcc)
            return True
        return False

    def _imply_flag(self, model: Model, column: Column) -> None:
        for taker in column.takers:
            if (
                column.extra
                and (key := (taker, column.value, column.extra[1])) not in self._implied
            ):
                self._implied.add(key)
                build = model.build
                is_taken = build.member(taker, Domain.single(column.value))
                model.require(build.implies(is_taken, build.eq(key[2], 1)), column.constraint)


class PairsToPermutation(Recogniser):
    """require(x != y), for all pairs of n variables with n values  →  require(alldiff(...))."""

    def recognise(self, model: Model) -> None:
        pairs = [each for each in model.required(CompareOp) if each[1].data == ((1, -1), NE, 0)]
        for group in components(pairs, lambda pair: pair[1].args):
            items = list(dict.fromkeys([item for _, op in group for item in op.args]))
            size = EMPTY.union(*[item.domain for item in items]).size
            distinct = {frozenset(op.args) for _, op in group}
            if 2 < size == len(items) and 2 * len(distinct) == size * (size - 1):
                model.replace([constraint for constraint, _ in group], model.build.alldiff(items))


def _is_flagged(column: Column) -> bool:
    weight = column.extra[0] if column.extra else 0
    return (weight, column.limit, column.is_exact) == (-1, 0, False)

"""The PB(AMO) normal form, which the eight encodings of Bofill et al. (AIJ 2022) start from."""

from __future__ import annotations

from abc import abstractmethod
from bisect import bisect_right
from collections.abc import Hashable, Iterable, Sequence
from functools import cached_property
from itertools import groupby
from math import gcd
from operator import itemgetter
from typing import NamedTuple

from xdsl.pattern_rewriter import PatternRewriter

from eprime_dialects.cnf.clauses import Cnf, negated
from eprime_dialects.sat import FALSE, TRUE, Group, PbOp
from eprime_dialects.semantics.relations import EQ
from eprime_passes.sat.encodings.base import PbEncoding, Sum

LARGEST_ENCODING = 10_000_000
"""The clauses, or steps of like cost, that one inequality may take."""


class TooLargeError(Exception):
    """An encoding would pass `LARGEST_ENCODING`."""


class Allowance:
    """Counts the work on one inequality. It is charged before the work is done."""

    def __init__(self) -> None:
        self._left = LARGEST_ENCODING

    def charge(self, clauses: int) -> None:
        self._left -= clauses
        if self._left < 0:
            raise TooLargeError


class Inequality(NamedTuple):
    """`guard` implies that the `groups` add up to at most `bound`.

    There are two groups or more, and they can pass the bound. Each has distinct weights from 1 to
    the bound. Only its true literals count, so more of them may be true than need be.
    """

    groups: Sequence[Group]
    bound: int
    guard: int

    @property
    def total(self) -> int:
        return sum(group.weights[-1] for group in self.groups)


class InequalityEncoding(PbEncoding):
    """An encoding of inequalities; an equality is two of them. Auxiliaries are one-sided.

    Reified sums are left for Tree, and so, with a warning, is any that would be too large.
    """

    @cached_property
    def _declined(self) -> set[Hashable]:
        """The shapes that were too large."""
        return set()

    @abstractmethod
    def at_most(self, cnf: Cnf, inequality: Inequality, allowance: Allowance) -> None: ...

    def accepts(self, constraint: Sum) -> bool:
        return not constraint.reified or constraint.guard == TRUE

    def encode(self, cnf: Cnf, constraint: Sum) -> None:
        groups, relation, bound, guard, _ = constraint
        if guard == FALSE:
            return
        sides = [([group for group in groups if group.weights], bound)]
        if relation == EQ and bound > 0:
            total = sum(group.weights[-1] for group in sides[0][0])
            sides.append(([_shortfall(cnf, group) for group in sides[0][0]], total - bound))
        for terms, limit in sides:
            inequality = normalise(cnf, terms, limit, guard)
            if inequality is not None:
                self.at_most(cnf, inequality, Allowance())

    def apply(self, op: PbOp, rewriter: PatternRewriter) -> None:
        cnf = self._cnf
        before = cnf.count
        if self._declined and self.split(op)[0] in self._declined:
            return
        try:
            super().apply(op, rewriter)
        except TooLargeError:
            cnf.pending.clear()
            cnf.take()
            cnf.count = before
            self._declined.add(self.split(op)[0])
            name = type(self).__name__.removesuffix("Pb").upper()
            self.reporter.warn(
                f"This sum is too large for the {name} encoding, so it gets the default one.",
                op.location,
            )


def normalise(cnf: Cnf, groups: Iterable[Group], bound: int, guard: int) -> Inequality | None:
    """The normal form of an inequality, or None if the clauses added here say it all."""
    if bound < 0:
        cnf.add(-guard)
        return None
    kept = []
    for ordered, weights, literals in groups:
        first, last = bisect_right(weights, 0), bisect_right(weights, bound)
        if last < len(weights):
            cnf.add_each(-guard, negated(literals[last : last + 1] if ordered else literals[last:]))
        if first < last:
            kept.append(Group(ordered, weights[first:last], literals[first:last]))
    if sum(group.weights[-1] for group in kept) <= bound:
        return None
    factor = gcd(*[weight for group in kept for weight in group.weights])
    return Inequality([_distinct(cnf, group, factor) for group in kept], bound // factor, guard)


def indicator(cnf: Cnf, group: Group, chosen: Sequence[int]) -> int:
    """A literal that is implied when the group has a weight for which `chosen` is not 0.

    This is how encodings that are not monotone in a term get direct literals: a run of weights
    in an ordered group is "at least its first, and less than the one after its last".
    """
    ordered, _, literals = group
    if ordered:
        premises = []
        start = 0
        for is_chosen, run in groupby(chosen, bool):
            end = start + len(list(run))
            if is_chosen:
                premises.append((-literals[start], *literals[end : end + 1]))
            start = end
    else:
        premises = [(-x,) for x, is_chosen in zip(literals, chosen, strict=True) if is_chosen]
    return implied_by(cnf, premises)


def implied_by(cnf: Cnf, premises: Sequence[tuple[int, ...]]) -> int:
    """A literal that is implied by each premise, which is given as a clause that denies it."""
    if not premises:
        return FALSE
    if len(premises) == 1 and len(premises[0]) == 1:
        return -premises[0][0]
    implied = cnf.fresh()
    for premise in premises:
        cnf.add(*premise, implied)
    return implied


def _distinct(cnf: Cnf, group: Group, factor: int) -> Group:
    """The group with its weights divided by the factor, and one literal for each weight."""
    ordered, weights, literals = group
    if len(weights) > 1 and len(set(weights)) < len(weights):
        runs = groupby(zip(weights, literals, strict=True), itemgetter(0))
        premises = {weight: [(-literal,) for _, literal in run] for weight, run in runs}
        weights = tuple(premises)
        literals = tuple(implied_by(cnf, run[:1] if ordered else run) for run in premises.values())
    return Group(ordered, tuple([weight // factor for weight in weights]), literals)


def _shortfall(cnf: Cnf, group: Group) -> Group:
    """The term by which a group falls short of its greatest weight."""
    ordered, weights, literals = group
    top = weights[-1]
    if ordered or len(weights) == 1:
        lacking = tuple([top - weight for weight in reversed((0, *weights[:-1]))])
        return Group(True, lacking, tuple(negated(reversed(literals))))
    none = cnf.fresh()
    cnf.add(none, *literals)
    cnf.add_each(-none, negated(literals))
    lacking = tuple([top - weight for weight in reversed((0, *weights))])
    return Group(False, lacking, (*reversed(literals), none))

"""Naming the sums that several linear constraints have in common.

Each constraint would otherwise count the same terms in a tree of its own, and what the solver
learns about one tree would tell it nothing about the next.
"""

from __future__ import annotations

from dataclasses import dataclass
from math import gcd
from typing import NamedTuple

from xdsl.context import Context
from xdsl.dialects.builtin import ModuleOp
from xdsl.passes import ModulePass
from xdsl.pattern_rewriter import PatternRewriter

from eprime_dialects import flat
from eprime_dialects.semantics.bounds import linear_span
from eprime_dialects.semantics.relations import LE
from eprime_dialects.support.base import Value
from eprime_dialects.support.blocks import Inserter, ops_of
from eprime_passes.rewriting.patterns import Pattern, apply_patterns
from eprime_passes.sat.from_flat.budget import DEFAULT_THRESHOLD, tree_size
from eprime_passes.sat.prepare.naming import name_sum

Form = tuple[tuple[Value, ...], tuple[int, ...]]
"""Terms, and coefficients with no common factor, the first of which is positive."""


class _Part(NamedTuple):
    """Some terms of a constraint, which add up to `scale` times a form."""

    form: Form
    scale: int


@dataclass(frozen=True)
class ShareSumsPass(ModulePass):
    """b -> x + y + z <= 3, x + y + z = t  →  s = x + y + z, b -> s <= 3, s = t.

    A whole sum, or all its terms of one sign, gets a variable when several linear constraints
    have it, and its Tree encoding is then no larger and within `binary_threshold` clauses.
    Keeps the solution set.
    """

    name = "flat-share-sums"

    binary_threshold: int = DEFAULT_THRESHOLD

    def apply(self, ctx: Context, op: ModuleOp) -> None:
        linear = [each for each in ops_of(op) if type(each) is flat.LinearOp]
        if plan := _shared_parts(linear, self.binary_threshold):
            apply_patterns(ctx, op, [NameSharedSum(plan)], list(plan))


class NameSharedSum(Pattern[flat.LinearOp]):
    """2*x + 2*y - z <= k  →  2*s - z <= k, and s = x + y the first time that it is needed."""

    def __init__(self, plan: dict[flat.LinearOp, list[_Part]]) -> None:
        self._plan = plan
        self._names: dict[Form, Value] = {}

    def apply(self, op: flat.LinearOp, rewriter: PatternRewriter) -> None:
        if op not in self._plan:
            return
        out = Inserter.through(rewriter, op)
        terms = dict(zip(op.terms, op.coeffs.data, strict=True))
        for form, scale in self._plan[op]:
            if form not in self._names:
                self._names[form] = name_sum(out, *form)
            for term in form[0]:
                del terms[term]
            terms[self._names[form]] = scale
        control = () if op.control is None else (op.control,)
        data = (tuple(terms.values()), op.relation.data, op.bound.data, op.mode.data)
        out.emit(flat.LinearOp, (*terms, *control), data)
        rewriter.erase(op)


def _shared_parts(ops: list[flat.LinearOp], threshold: int) -> dict[flat.LinearOp, list[_Part]]:
    """The parts of each constraint that are worth encoding once."""
    parts = {op: _parts_of(op) for op in ops if _is_long(op)}
    users: dict[Form, list[flat.LinearOp]] = {}
    for op, its_parts in parts.items():
        for part in its_parts:
            users.setdefault(part.form, []).append(op)
    shared = {form for form, its_users in users.items() if _pays(form, its_users, threshold)}
    plan = {}
    for op, its_parts in parts.items() if shared else ():
        if chosen := [part for part in its_parts if part.form in shared]:
            is_whole = len(chosen[0].form[0]) == len(op.coeffs.data)
            plan[op] = chosen[:1] if is_whole else chosen
    return plan


def _is_long(op: flat.LinearOp) -> bool:
    """A top-level sum of Booleans is left whole, for the AMO and PB encodings."""
    coeffs = op.coeffs.data
    if len(coeffs) < 3 or (op.mode.data == flat.HOLDS and all(x.hi - x.lo < 2 for x in op.terms)):
        return False
    return all(coeffs) and len(set(op.terms)) == len(coeffs) and all(x.lo < x.hi for x in op.terms)


def _parts_of(op: flat.LinearOp) -> list[_Part]:
    """The whole sum, then its positive and its negative terms."""
    terms = list(zip(op.terms, op.coeffs.data, strict=True))
    sides = [[term for term in terms if term[1] > 0], [term for term in terms if term[1] < 0]]
    parts = []
    for side in [terms, *sides] if all(sides) else [terms]:
        if len(side) > 1:
            args, coeffs = zip(*side, strict=True)
            scale = gcd(*coeffs) if coeffs[0] > 0 else -gcd(*coeffs)
            parts.append(_Part((args, tuple([coeff // scale for coeff in coeffs])), scale))
    return parts


def _pays(form: Form, users: list[flat.LinearOp], threshold: int) -> bool:
    if len(users) < 2:
        return False
    shape = tuple(
        (x.domain.size, abs(coeff) * (x.hi - x.lo), abs(coeff))
        for x, coeff in zip(*form, strict=True)
    )
    span = sum(term[1] for term in shape)
    # A last term, larger than any node, stands for the rest of the constraint.
    shape += ((span + 3, span, 1),)
    apart = 0
    for op in users:
        low, high = linear_span(op.coeffs.data, op.terms)
        window = max(1, min(op.bound.data - low, high - op.bound.data) + 1)
        directions = 1 if op.relation.data == LE and op.mode.data != flat.IFF else 2
        apart += directions * tree_size(shape, min(window, span))
    return 2 * tree_size(shape, span) <= min(apart + apart // 4, threshold)

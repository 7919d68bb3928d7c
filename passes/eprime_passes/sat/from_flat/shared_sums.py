"""Naming the sums that several linear constraints have in common.

a + b + c <= 3 (if p), a + b + c = z  →  s = a + b + c, s <= 3 (if p), s = z

Each constraint would otherwise count the same terms in a tree of its own, and what the solver
learns about one tree would tell it nothing about the next.
"""

from __future__ import annotations

from math import gcd
from typing import Any, NamedTuple

from xdsl.ir import Block

from eprime_dialects import flat
from eprime_dialects.blocks import Inserter
from eprime_dialects.bounds import reachable_sums
from eprime_dialects.domain import INFINITY, Domain
from eprime_dialects.scalars import Value
from eprime_passes.sat.from_flat.budget import tree_size

Form = tuple[tuple[Value, ...], tuple[int, ...]]
"""Terms, and coefficients with no common factor, the first of which is positive."""


class _Part(NamedTuple):
    """Some terms of a constraint, which add up to `scale` times a form."""

    form: Form
    scale: int


def share_sums(ops: list[Any], threshold: int) -> list[Any]:
    """The ops, with a variable for each sum that is worth encoding once."""
    parts = {op: _parts_of(op) for op in ops if type(op) is flat.LinearOp and _is_long(op)}
    users: dict[Form, list[flat.LinearOp]] = {}
    for op, its_parts in parts.items():
        for part in its_parts:
            users.setdefault(part.form, []).append(op)
    shared = {form for form, its_users in users.items() if _pays(form, its_users, threshold)}
    if not shared:
        return ops
    out = Inserter(Block())
    names: dict[Form, Value] = {}
    rewritten: list[Any] = []
    for op in ops:
        chosen = [part for part in parts.get(op, ()) if part.form in shared]
        if chosen:
            out.location = op.location
            if len(chosen[0].form[0]) == len(op.coeffs.data):
                del chosen[1:]
            for form, _ in chosen:
                if form not in names:
                    names[form] = name_sum(out, *form, 0, rewritten)
            op = _with_names(out, op, chosen, names)
        rewritten.append(op)
    return rewritten


def _is_long(op: flat.LinearOp) -> bool:
    """A top-level sum of Booleans is left whole, for the AMO and PB encodings."""
    coeffs = op.coeffs.data
    if len(coeffs) < 3 or (op.mode.data == flat.HOLDS and all(x.hi - x.lo < 2 for x in op.args)):
        return False
    return all(coeffs) and len(set(op.scope)) == len(coeffs) and all(x.lo < x.hi for x in op.scope)


def _parts_of(op: flat.LinearOp) -> list[_Part]:
    """The whole sum, then its positive and its negative terms."""
    terms = list(zip(op.scope, op.coeffs.data, strict=True))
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
        low, high = _bounds(op.scope, op.coeffs.data)
        window = max(1, min(op.bound.data - low, high - op.bound.data) + 1)
        directions = 1 if op.relation.data == "le" and op.mode.data != flat.IFF else 2
        apart += directions * tree_size(shape, min(window, span))
    return 2 * tree_size(shape, span) <= min(apart + apart // 4, threshold)


def _bounds(args: tuple[Value, ...], coeffs: tuple[int, ...]) -> tuple[int, int]:
    ends = [sorted((coeff * x.lo, coeff * x.hi)) for x, coeff in zip(args, coeffs, strict=True)]
    return sum(low for low, _ in ends), sum(high for _, high in ends)


def name_sum(
    out: Inserter,
    args: tuple[Value, ...],
    coeffs: tuple[int, ...],
    offset: int,
    ops: list[Any],
    least: int = -INFINITY,
) -> Value:
    """A new variable for a sum known to be at least `least`. Its definition goes to `ops`."""
    domain = reachable_sums(coeffs, [x.domain for x in args], offset)
    domain = domain or Domain.interval(*_bounds(args, coeffs)).shift(offset)
    domain = domain.clip(least, domain.hi) or domain
    total = out.emit(flat.VarOp, (), ("",), domain).value
    ops.append(out.emit(flat.LinearOp, (*args, total), ((*coeffs, -1), "eq", -offset, flat.HOLDS)))
    return total


def _with_names(
    out: Inserter, op: flat.LinearOp, parts: list[_Part], names: dict[Form, Value]
) -> flat.LinearOp:
    terms = dict(zip(op.scope, op.coeffs.data, strict=True))
    for form, scale in parts:
        for arg in form[0]:
            del terms[arg]
        terms[names[form]] = scale
    control = () if op.control is None else (op.control,)
    return out.emit(flat.LinearOp, (*terms, *control), (tuple(terms.values()), *op.data[1:]))

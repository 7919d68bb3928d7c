"""Which function encodes each constraint of the `flat` dialect."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from eprime_dialects import flat
from eprime_dialects.domain import BOOL
from eprime_dialects.errors import UnsupportedError
from eprime_dialects.sat import FALSE, TRUE
from eprime_dialects.scalars import Value
from eprime_passes.sat.from_flat import arithmetic, lists
from eprime_passes.sat.from_flat.integers import Integer, Switch
from eprime_passes.sat.from_flat.linear import post_linear
from eprime_passes.sat.from_flat.state import Encoder
from eprime_passes.sat.from_flat.survey import is_slack

Handler = Callable[[Encoder, Any], None]


def refuse(encoder: Encoder, op: Any) -> None:
    nested = "a reified " if isinstance(op, flat.ReifiableOp) and op.control else ""
    raise UnsupportedError(
        f"flat-to-sat cannot encode {nested}{op.name}",
        op.location,
        hint="run unrolled-decompose and unrolled-flatten first",
    )


def _unpack(encoder: Encoder, op: flat.ReifiableOp) -> tuple[tuple[Value, ...], int, int]:
    """The scope, and the literals that imply the constraint and its negation."""
    mode, args = op.properties["mode"].data, op.args  # type: ignore[attr-defined]
    if mode == flat.HOLDS:
        return args, TRUE, FALSE
    control = encoder.literals[args[-1]]
    return args[:-1], control, -control if mode == flat.IFF else FALSE


def _top_level_scope(encoder: Encoder, op: flat.ReifiableOp) -> tuple[Value, ...]:
    if op.mode.data != flat.HOLDS:
        refuse(encoder, op)
    return op.args


def _top_level(encoder: Encoder, op: flat.ReifiableOp) -> list[Integer]:
    return encoder.integers_of(_top_level_scope(encoder, op))


def _or(encoder: Encoder, op: flat.OrOp) -> None:
    scope, when, unless = _unpack(encoder, op)
    literals = list(map(encoder.literals.__getitem__, scope))
    if when == TRUE and unless == FALSE:
        encoder.cnf.add(*literals)
    else:
        encoder.gates.post_any(literals, when, unless)


def _and(encoder: Encoder, op: flat.AndOp) -> None:
    scope, when, unless = _unpack(encoder, op)
    encoder.gates.post_all(list(map(encoder.literals.__getitem__, scope)), when, unless)


def _iff(encoder: Encoder, op: flat.IffOp) -> None:
    (a, b), when, unless = _unpack(encoder, op)
    encoder.gates.post_same(encoder.literals[a], encoder.literals[b], when, unless)


def _linear(encoder: Encoder, op: flat.LinearOp) -> None:
    scope, when, unless = _unpack(encoder, op)
    terms = zip(op.coeffs.data, encoder.integers_of(scope), strict=True)
    post_linear(encoder, terms, op.relation.data, op.bound.data, when, unless)


def _lex(encoder: Encoder, op: flat.LexOp) -> None:
    scope, when, unless = _unpack(encoder, op)
    items = encoder.integers_of(scope)
    xs, ys = items[: len(items) // 2], items[len(items) // 2 :]
    lists.post_lex(encoder, xs, ys, op.strict.data, when)
    lists.post_lex(encoder, ys, xs, not op.strict.data, unless)


def _gcc(encoder: Encoder, op: flat.GccOp) -> None:
    scope, targets = _top_level_scope(encoder, op), op.targets.data
    items = encoder.integers_of(scope[: -len(targets)])
    for target, count in zip(targets, scope[-len(targets) :], strict=True):
        _post_count(encoder, items, target, count)


def _count(encoder: Encoder, op: flat.CountOp) -> None:
    _post_count(encoder, encoder.integers_of(op.args[:-1]), op.target.data, op.args[-1])


def _post_count(encoder: Encoder, items: list[Integer], target: int, count: Value) -> None:
    hits = [(1, Switch(BOOL, literal)) for x in items if (literal := x.equals(target)) != FALSE]
    if is_slack(count) and (count.lo <= 0 or count.hi >= len(hits)):
        post_linear(encoder, hits, "le", count.hi)
        post_linear(encoder, [(-1, hit) for _, hit in hits], "le", -count.lo)
    else:
        post_linear(encoder, [*hits, (-1, encoder.integers[count])], "eq", 0)


def _element(encoder: Encoder, op: flat.ElementOp) -> None:
    index, *items, result = encoder.integers_of(op.args)
    lists.post_element(encoder, index, op.first.data, items, result)


def _lookup(encoder: Encoder, op: flat.LookupOp) -> None:
    index, result = encoder.integers_of(op.args)
    lists.post_lookup(encoder, index, op.first.data, op.entries.data, result)


def _extremum(encoder: Encoder, op: flat.FunctionOp) -> None:
    *items, result = encoder.integers_of(op.args)
    lists.post_extremum(encoder, items, result, 1 if type(op) is flat.MaxOp else -1)


def _alldiff(encoder: Encoder, op: flat.AllDiffOp) -> None:
    lists.post_alldiff(encoder, _top_level(encoder, op))


def _alldiff_except(encoder: Encoder, op: flat.AllDiffExceptOp) -> None:
    lists.post_alldiff(encoder, _top_level(encoder, op), op.exempt.data)


def _table(encoder: Encoder, op: flat.TableOp) -> None:
    lists.post_table(encoder, _top_level(encoder, op), op.rows.data)


def _on_operands(post: Callable[..., None]) -> Handler:
    return lambda encoder, op: post(encoder, *encoder.integers_of(op.args))


HANDLERS: dict[type[Any], Handler] = {
    flat.OrOp: _or,
    flat.AndOp: _and,
    flat.IffOp: _iff,
    flat.LinearOp: _linear,
    flat.MulOp: _on_operands(arithmetic.post_mul),
    flat.DivOp: _on_operands(arithmetic.post_div),
    flat.ModOp: _on_operands(arithmetic.post_mod),
    flat.PowOp: _on_operands(arithmetic.post_pow),
    flat.AbsOp: _on_operands(arithmetic.post_abs),
    flat.MinOp: _extremum,
    flat.MaxOp: _extremum,
    flat.ElementOp: _element,
    flat.LookupOp: _lookup,
    flat.CountOp: _count,
    flat.AllDiffOp: _alldiff,
    flat.AllDiffExceptOp: _alldiff_except,
    flat.GccOp: _gcc,
    flat.TableOp: _table,
    flat.LexOp: _lex,
}

"""Constraints on lists of integers."""

from __future__ import annotations

from collections.abc import Sequence

from eprime_dialects import sat
from eprime_dialects.domain import Domain
from eprime_dialects.matrix import Rows
from eprime_dialects.sat import FALSE, TRUE, Column
from eprime_passes.sat.cnf import negated
from eprime_passes.sat.from_flat.adders import post_sum
from eprime_passes.sat.from_flat.compare import affords_pairs, pair_at_most, post_unary_pair
from eprime_passes.sat.from_flat.functions import post_function
from eprime_passes.sat.from_flat.integers import Integer
from eprime_passes.sat.from_flat.state import Encoder


def post_alldiff(encoder: Encoder, items: list[Integer], exempt: int | None = None) -> None:
    """An AMO for each value, which is an exactly-one in a permutation; or pairwise, in binary."""
    width = max((item.width for item in items), default=0)
    if not encoder.budget.affords(5 * sum(x.size for x in items), len(items) ** 2 * width):
        for at, x in enumerate(items):
            guard = TRUE if exempt is None else -x.equals(exempt)
            for y in items[:at]:
                post_sum(encoder.gates, x.bits() + y.bits(-1), "eq", 0, FALSE, guard)
        return
    takers: dict[int, Sequence[int]]
    if items and all(x.domain == items[0].domain for x in items):
        by_value = zip(*[x.direct() for x in items], strict=True)
        takers = dict(zip(items[0].values, by_value, strict=True))
    else:
        lists: dict[int, list[int]] = {}
        for x in items:
            for value, literal in zip(x.values, x.direct(), strict=True):
                lists.setdefault(value, []).append(literal)
        takers = dict(sorted(lists.items()))
    if exempt in takers:
        del takers[exempt]
        exact = False
    elif len(takers) < len(items):
        encoder.cnf.add()
        return
    else:
        exact = len(takers) == len(items)
    for literals in takers.values():
        encoder.post_amo(literals, exact)


def post_lex(
    encoder: Encoder, xs: list[Integer], ys: list[Integer], strict: bool, when: int
) -> None:
    """when -> xs precedes ys. A chain of literals says that all earlier places are equal."""
    tied = when
    for at, (x, y) in enumerate(zip(xs, ys, strict=True)):
        if tied == FALSE:
            return
        if at == len(xs) - 1 or x.hi < y.lo:
            _post_before(encoder, x, y, strict, tied)
            return
        if x is y:
            continue
        _post_before(encoder, x, y, False, tied)
        if x.lo >= y.hi:
            continue
        still_tied = encoder.cnf.fresh()
        _post_before(encoder, x, y, True, tied, -still_tied)
        if encoder.functional:
            encoder.cnf.add(-still_tied, tied)
            _post_before(encoder, y, x, False, still_tied)
        tied = still_tied


def _post_before(
    encoder: Encoder, x: Integer, y: Integer, strict: bool, guard: int, second_guard: int = TRUE
) -> None:
    if x.size == 2 and x.domain == y.domain:
        x_low, y_high = x.equals(x.lo), y.equals(y.hi)
        for clause in ((x_low,), (y_high,)) if strict else ((x_low, y_high),):
            encoder.cnf.add(-guard, -second_guard, *clause)
    elif max(x.size, y.size) <= encoder.budget.small or affords_pairs(encoder, [x], y):
        pair_at_most(encoder.cnf, (1, x), (-1, y), -strict, guard, second_guard)
    else:
        guard = encoder.gates.all_of((guard, second_guard))
        post_sum(encoder.gates, x.bits() + y.bits(-1), "le", -strict, guard)


def post_table(encoder: Encoder, items: list[Integer], rows: Rows) -> None:
    columns = []
    for at, x in enumerate(items):
        if x.size <= len(rows):
            columns.append(Column(tuple(x.values), tuple(x.direct())))
            continue
        values = sorted(value for value in {row[at] for row in rows} if value in x.domain)
        literals = tuple(map(x.equals, values))
        encoder.cnf.add(*literals)
        columns.append(Column(tuple(values), literals))
    encoder.emit(sat.TableOp, tuple(columns), rows)


def post_lookup(
    encoder: Encoder, index: Integer, first: int, entries: Sequence[int], z: Integer
) -> None:
    post_function(encoder, index, [entries[value - first] for value in index.values], z)


def post_element(
    encoder: Encoder, index: Integer, first: int, all_items: list[Integer], z: Integer
) -> None:
    items = [all_items[value - first] for value in index.values]
    chosen = index.direct()
    if z.size == 1:
        encoder.cnf.add_each(negated(chosen), [item.equals(z.lo) for item in items])
        return
    if not affords_pairs(encoder, items, z):
        for item, literal in zip(items, chosen, strict=True):
            post_sum(encoder.gates, item.bits() + z.bits(-1), "eq", 0, literal)
        return
    for item, literal in zip(items, chosen, strict=True):
        if item.size == 1:
            encoder.cnf.add(-literal, z.equals(item.lo))
        elif item is not z:
            post_unary_pair(encoder.cnf, (1, item), (-1, z), "eq", 0, literal)
    # A value of z needs an item that can take it.
    by_domain: dict[Domain, list[int]] = {}
    for item, literal in zip(items, chosen, strict=True):
        by_domain.setdefault(item.domain, []).append(literal)
    is_small = z.size * len(by_domain) <= encoder.budget.small
    if len(by_domain) > 1 and is_small and (z.size == 2 or z.root.wants_direct):
        for value, literal in zip(z.values, z.direct(), strict=True):
            able = [each for domain, some in by_domain.items() if value in domain for each in some]
            if len(able) < len(items):
                encoder.cnf.add(-literal, *able)


def post_extremum(encoder: Encoder, items: list[Integer], z: Integer, sign: int) -> None:
    """z is the greatest item if `sign` is 1, and the least if it is -1."""
    cnf = encoder.cnf
    unary = len(items) * z.size + sum(x.size for x in items)
    if not encoder.budget.affords(unary, 12 * sum(max(x.width, z.width) for x in items)):
        attained = cnf.fresh_many(len(items))
        cnf.add(*attained)
        for x, literal in zip(items, attained, strict=True):
            excess = x.bits(sign) + z.bits(-sign)
            post_sum(encoder.gates, excess, "le", 0)
            post_sum(encoder.gates, excess, "eq", 0, literal, -literal)
        return
    columns = []
    for x in items:
        pair_at_most(cnf, (sign, x), (-sign, z), 0, TRUE)
        columns.append(list(map(x.at_least if sign > 0 else x.at_most, z.values)))
    cnf.add_each(negated(map(z.at_least if sign > 0 else z.at_most, z.values)), *columns)

"""A result as a function of one or two integers, encoded value by value."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from itertools import chain

from eprime_dialects.cnf.clauses import Cnf, negated
from eprime_dialects.sat import FALSE
from eprime_passes.sat.from_flat.integers import Integer
from eprime_passes.sat.from_flat.translation import Translation


def post_function(state: Translation, x: Integer, results: Sequence[int], z: Integer) -> None:
    """z is the one of `results` that is in the place of x's value."""
    cnf = state.cnf
    direction = _direction([list(results)])
    if direction and not (x.root.wants_direct and z.root.wants_direct):
        _post_monotone(cnf, [FALSE], x.ladder(direction).below, [list(results)[::direction]], z)
        return
    supports: dict[int, list[int]] = {}
    for result, literal in zip(results, x.direct(), strict=True):
        supports.setdefault(result, []).append(literal)
    cnf.add_each(negated(x.direct()), list(map(z.equals, results)))
    if z.size > 1:
        for value in z.values if z.size <= 2 * len(results) else supports:
            cnf.add(-z.equals(value), *supports.get(value, ()))


def post_grid(
    state: Translation, function: Callable[[int, int], int], x: Integer, y: Integer, z: Integer
) -> None:
    """z is the function of x and y."""
    if x is y or y.size == 1:
        results = [function(a, a if x is y else y.lo) for a in x.values]
        post_function(state, x, results, z)
        return
    if x.size == 1:
        post_function(state, y, [function(x.lo, b) for b in y.values], z)
        return
    cnf = state.cnf
    rows = [[function(a, b) for b in y.values] for a in x.values]
    across = _direction(rows)
    down = across and _direction(list(map(list, zip(*rows, strict=True))))
    if down and (z.size <= 2 or z.root.wants_order or not z.root.wants_direct):
        rows = [row[::across] for row in rows[::down]]
        _post_monotone(cnf, x.ladder(down).below, y.ladder(across).below, rows, z)
        return
    literal_of = {value: z.equals(value) for value in dict.fromkeys(chain(*rows))}
    absent = negated(y.direct())
    for literal, row in zip(x.direct(), rows, strict=True):
        if row.count(row[0]) == len(row):
            cnf.add(-literal, literal_of[row[0]])
        else:
            cnf.add_each(-literal, absent, list(map(literal_of.__getitem__, row)))
    if z.size <= x.size * y.size:
        cnf.add_each([-z.equals(value) for value in z.values if value not in literal_of])


def _direction(rows: list[list[int]]) -> int:
    """1 if every row ascends, -1 if every row descends, and 0 otherwise."""
    if all(row == sorted(row) for row in rows):
        return 1
    return -1 if all(row == sorted(row, reverse=True) for row in rows) else 0


def _post_monotone(
    cnf: Cnf, x_below: Sequence[int], y_below: Sequence[int], rows: list[list[int]], z: Integer
) -> None:
    """Bounds on x and y bound z, for results that ascend along both."""
    results = dict.fromkeys(chain(*rows))
    reached = {value: z.at_least(value) for value in results}
    _post_frontier(cnf, x_below, y_below, [[reached[value] for value in row] for row in rows])
    capped = {value: z.at_most(value) for value in results}
    x_above, y_above = ([FALSE, *negated(below[:0:-1])] for below in (x_below, y_below))
    caps = [[capped[value] for value in reversed(row)] for row in reversed(rows)]
    _post_frontier(cnf, x_above, y_above, caps)


def _post_frontier(
    cnf: Cnf, x_short: Sequence[int], y_short: Sequence[int], conclusions: list[list[int]]
) -> None:
    """Reaching row i and column j implies the literal there, unless a neighbour has it too."""
    previous = [0] * len(y_short)
    for x_literal, row in zip(x_short, conclusions, strict=True):
        for y_literal, literal, left, above in zip(y_short, row, [0, *row], previous, strict=False):
            if left != literal != above:
                cnf.add(x_literal, y_literal, literal)
        previous = row

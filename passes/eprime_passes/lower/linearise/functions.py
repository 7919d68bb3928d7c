"""Selections, extrema and products, each only in the directions that matter."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence

from eprime_dialects import flat
from eprime_dialects.support.base import Value
from eprime_passes.lower.linearise.directions import AT_LEAST, AT_MOST, EXACTLY
from eprime_passes.lower.linearise.forms import ONE, Form, any_of, chosen, weighted
from eprime_passes.lower.linearise.rows import Rows
from eprime_passes.lower.linearise.rule import Linearisation

_MOST_SECANTS = 2000


class LineariseElement(Linearisation[flat.ElementOp]):
    """r = items[x]  →  r = items[v] if [x = v]. For a true r that is [x = v] <= items[v].

    The result also lies between the bounds of the chosen item, which takes no big-M.
    """

    def post(self, op: flat.ElementOp) -> None:
        needed, items, first = self.survey.needed[op], op.items, op.first.data
        positions: defaultdict[Value, list[Form]] = defaultdict(list)
        for at, is_chosen in self.model.values(op.index).items():
            positions[items[at - first]].append(is_chosen)
        options = [
            (self.model.form(item), any_of(found) if found[1:] else found[0])
            for item, found in positions.items()
        ]
        result = self.model.form(op.output)
        if needed & AT_LEAST:
            self._not_below(result, options)
        if needed & AT_MOST:
            self._not_below(-result, [(-item, is_chosen) for item, is_chosen in options])

    def _not_below(self, result: Form, options: Sequence[tuple[Form, Form]]) -> None:
        self.rows.not_positive(chosen([(item.lo, option) for item, option in options]) - result)
        for item, is_chosen in options:
            if item.lo < item.hi:
                self.rows.not_positive(item - result, is_chosen)


def _maximum(rows: Rows, result: Form, items: Sequence[Form], needed: int) -> None:
    if needed & AT_LEAST:
        for item in items:
            rows.not_positive(item - result)
    if not needed & AT_MOST:
        return
    floor = max(result.lo, *[item.lo for item in items])
    items = [item for item in items if item.hi >= floor]
    if not items:
        rows.not_positive(ONE)
    elif all(item.hi <= floor + 1 and item.lo == floor for item in items):
        rows.not_positive(weighted([(1, result - floor), *[(-1, item - floor) for item in items]]))
        rows.not_positive(result - floor - 1)
    else:
        options = list(zip(items, rows.choice(len(items)), strict=True))
        rows.not_positive(result - chosen([(item.hi, option) for item, option in options]))
        for item, is_greatest in options:
            rows.not_positive(result - item, is_greatest)


class LineariseExtremum(Linearisation[flat.MinOp | flat.MaxOp]):
    """r = max(x, y)  →  r >= x, r >= y; and if r must not be too high, r <= the chosen item."""

    def post(self, op: flat.MinOp | flat.MaxOp) -> None:
        forms, needed = self.model.forms(op.args), self.survey.needed[op]
        if isinstance(op, flat.MinOp):
            forms = [-form for form in forms]
            needed = needed ^ EXACTLY if needed in (AT_LEAST, AT_MOST) else needed
        _maximum(self.rows, forms[-1], forms[:-1], needed)


class LineariseAbs(Linearisation[flat.AbsOp]):
    """r = |x|  →  the rows of r = max(x, -x)."""

    def post(self, op: flat.AbsOp) -> None:
        operand, result = self.model.forms(op.args)
        _maximum(self.rows, result, [operand, -operand], self.survey.needed[op])


class SquareBySecants(Linearisation[flat.MulOp]):
    """r = x*x, where r is only kept down  →  r >= (2k + 1)*x - k*(k + 1) for each value k of x."""

    def applies_to(self, op: flat.MulOp) -> bool:
        is_narrow = op.lhs.hi - op.lhs.lo <= _MOST_SECANTS
        return op.lhs is op.rhs and is_narrow and self.survey.needed[op] == AT_LEAST

    def post(self, op: flat.MulOp) -> None:
        operand, result = self.model.form(op.lhs), self.model.form(op.output)
        for k in range(op.lhs.lo, max(op.lhs.hi, op.lhs.lo + 1)):
            self.rows.not_positive((2 * k + 1) * operand - k * (k + 1) - result)


class LineariseProduct(Linearisation[flat.MulOp]):
    """r = x*y  →  McCormick's four rows, which are exact if x has only two values.

    A wider x is written in binary digits, and r is the weighted sum of their products with y.
    """

    def post(self, op: flat.MulOp) -> None:
        *factors, result = self.model.forms(op.args)
        narrow, wide = sorted(factors, key=lambda factor: factor.hi - factor.lo)
        needed, width = self.survey.needed[op], narrow.hi - narrow.lo
        self._envelope(narrow, wide, result, needed)
        if width > 1:
            digits = [(1 << at, self.rows.binary()) for at in range(width.bit_length())]
            self.rows.zero(weighted(digits, narrow.lo) - narrow)
            terms = [(narrow.lo, wide), (-1, result)]
            for weight, digit in digits:
                share = self.rows.integer(min(wide.lo, 0), max(wide.hi, 0))
                self._envelope(digit, wide, share, EXACTLY)
                terms.append((weight, share))
            self.rows.zero(weighted(terms))

    def _envelope(self, x: Form, y: Form, result: Form, needed: int) -> None:
        """(x - a)*(y - b) has a known sign at each corner (a, b) of the bounds."""
        corners = [(1, x.lo, y.lo), (1, x.hi, y.hi)] if needed & AT_LEAST else []
        if needed & AT_MOST:
            corners += [(-1, x.lo, y.hi), (-1, x.hi, y.lo)]
        for sign, a, b in corners:
            plane = weighted(((sign * b, x), (sign * a, y), (-sign, result)), -sign * a * b)
            self.rows.not_positive(plane)

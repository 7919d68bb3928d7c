"""Tables, and the functions that are best written as tables. None of them needs a big-M."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Sequence
from itertools import product
from operator import mul

from eprime_dialects import flat
from eprime_dialects.semantics.domain import Domain
from eprime_dialects.semantics.relations import EQ
from eprime_dialects.support.base import Value
from eprime_passes.lower.linearise.forms import ONE, Form, any_of
from eprime_passes.lower.linearise.model import LinearModel
from eprime_passes.lower.linearise.rule import Linearisation

_Function = flat.LinearOp | flat.AbsOp | flat.MulOp


def post_table(model: LinearModel, items: Sequence[Value], rows: Iterable[Sequence[int]]) -> None:
    """The survey must have listed the values of every item but the last."""
    domains = [item.domain for item in items]
    rows = [row for row in rows if all(map(Domain.__contains__, domains, row))]
    if not rows:
        model.rows.not_positive(ONE)
        return
    columns = list(zip(*rows, strict=True))
    # Where no two rows agree on an item, that item's 0/1 variables also say which row is taken.
    key = next((at for at, values in enumerate(columns[:-1]) if len({*values}) == len(rows)), None)
    if key is None:
        is_taken = model.rows.choice(len(rows))
    else:
        values, allowed = model.values(items[key]), set(columns[key])
        is_taken = [values.get(number, Form.number(0)) for number in columns[key]]
        others = [option for lo, _, option in model.parts(items[key]) if lo not in allowed]
        model.rows.not_positive(any_of(others))
    for at, (item, column) in enumerate(zip(items, columns, strict=True)):
        if at != key:
            supports: defaultdict[int, list[Form]] = defaultdict(list)
            for number, row in zip(column, is_taken, strict=True):
                supports[number].append(row)
            model.equate(item, {n: any_of(s) if s[1:] else s[0] for n, s in supports.items()})


class LineariseTable(Linearisation[flat.TableOp]):
    """table([x, y], rows)  →  a 0/1 variable for each row; [x = v] is the sum of those with v."""

    def applies_to(self, op: flat.TableOp) -> bool:
        return op.control is None

    def post(self, op: flat.TableOp) -> None:
        post_table(self.model, op.scope, op.rows.data)


class LineariseLookup(Linearisation[flat.LookupOp]):
    """r = [4, 9, 6][x]  →  4 + 5*[x = 2] + 2*[x = 3] in the place of r."""

    def post(self, op: flat.LookupOp) -> None:
        entries, first = op.entries.data, op.first.data
        post_table(
            self.model, op.args, [(at, entries[at - first]) for at in op.index.domain.values()]
        )


class TabulateFunction(Linearisation[_Function]):
    """r = 3*x + y, r = |x| or r = x*y  →  the table of that function.

    It is for a sum or a magnitude whose values are needed one by one, as those of an index are,
    and for a small product.
    """

    def applies_to(self, op: _Function) -> bool:
        if isinstance(op, flat.LinearOp) and (op.control is not None or op.relation.data != EQ):
            return False
        return op in self.survey.by_value

    def post(self, op: _Function) -> None:
        *inputs, result = op.args
        if isinstance(op, flat.AbsOp):
            rows: list[tuple[int, ...]] = [(x, abs(x)) for x in op.operand.domain.values()]
        elif isinstance(op, flat.MulOp) and op.lhs is op.rhs:
            inputs, rows = [op.lhs], [(x, x * x) for x in op.lhs.domain.values()]
        elif isinstance(op, flat.MulOp):
            rows = [(x, y, x * y) for x, y in _combinations(inputs)]
        else:
            coeffs, bound = op.coeffs.data, op.bound.data
            rows = [
                (*row, coeffs[-1] * (bound - sum(map(mul, coeffs, row))))
                for row in _combinations(inputs)
            ]
        post_table(self.model, [*inputs, result], rows)


def _combinations(values: Sequence[Value]) -> Iterable[tuple[int, ...]]:
    return product(*[value.domain.values() for value in values])

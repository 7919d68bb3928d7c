"""Writing very wide variables as two digits, for a solver that limits the total of all domains.

x in 0..2^58  →  2^30 * high + low, with high in 0..2^28 and low in 0..2^30 - 1

The wide variable never reaches the solver, so this is no pass: the cells of a `find` are put
together again as solutions are read. Keeps the solution set.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from itertools import combinations

from xdsl.dialects.builtin import ModuleOp

from eprime_backends.common.flat_model import RADIX, Digits, FlatModel
from eprime_dialects import flat
from eprime_dialects.flat import HOLDS, IFF, IMPLIES
from eprime_dialects.semantics.bounds import size_of
from eprime_dialects.semantics.domain import BOOL, Domain
from eprime_dialects.semantics.relations import EQ, LE, NE, Mode, Relation
from eprime_dialects.support.base import Op, Value
from eprime_dialects.support.blocks import Inserter, remove, users_of

_LINEAR = (flat.LinearOp, flat.AllDiffOp, flat.MinOp, flat.MaxOp, flat.AbsOp, flat.ElementOp)
"""The constraints that sums and clauses can express."""


def with_digits(module: ModuleOp, total: int) -> FlatModel:
    """The model of a copy of the module, in which variables that take much of `total` are split."""
    module = module.clone()
    model = FlatModel(module)
    share = max(total // (2 * len(model.variables)), RADIX)
    wide = [value for value in model.variables if size_of(value) > share and _can_split(value)]
    splitter = _Splitter(module, wide)
    for op in dict.fromkeys(op for value in wide for op in users_of(value)):
        if type(op) is flat.InOp:
            op.value.replace_all_uses_with(splitter.member(op.operand, op.values.data))
    for op in model.constraints:
        if any(value in splitter.digits for value in op.args):
            splitter.rewrite(op)
            remove(op)
    return FlatModel(module, splitter.digits)


def _can_split(value: Value) -> bool:
    readers = (flat.InOp, flat.FindOp, flat.SearchOp)
    return all(type(op) in _LINEAR or type(op) in readers for op in users_of(value))


class _Splitter:
    def __init__(self, module: ModuleOp, wide: Iterable[Value]) -> None:
        self._out = Inserter(module.body.block)
        self.digits: dict[Value, Digits] = {}
        for value in wide:
            high = self._variable(Domain.interval(value.lo // RADIX, value.hi // RADIX))
            self.digits[value] = Digits(high, self._variable(Domain.interval(0, RADIX - 1)))
            if len(value.domain) > 1:
                self._clause([self.member(value, value.domain)])
            else:
                self._compare([(1, value)], LE, value.hi)
                self._compare([(-1, value)], LE, -value.lo)

    def member(self, value: Value, values: Domain) -> Value:
        """A Boolean that is true if the value is one of these."""
        ranges = []
        for low, high in values:
            ends = self._reified([(-1, value)], -low), self._reified([(1, value)], high)
            ranges.append(self._variable(BOOL))
            self._out.emit(flat.AndOp, (*ends, ranges[-1]), (IFF,))
        result = self._variable(BOOL)
        self._out.emit(flat.OrOp, (*ranges, result), (IFF,))
        return result

    def rewrite(self, op: Op) -> None:
        if type(op) is flat.LinearOp:
            terms = list(zip(op.coeffs.data, op.terms, strict=True))
            self._compare(terms, op.relation.data, op.bound.data, op.mode.data, op.control)
        elif type(op) is flat.AllDiffOp:
            for x, y in combinations(op.items, 2):
                self._compare([(1, x), (-1, y)], NE, 0)
        elif type(op) is flat.ElementOp:
            self._element(op)
        elif type(op) is flat.AbsOp:
            self._greatest([(1, op.operand), (-1, op.operand)], (1, op.output))
        elif isinstance(op, flat.MinOp | flat.MaxOp):
            sign = 1 if type(op) is flat.MaxOp else -1
            self._greatest([(sign, item) for item in op.items], (sign, op.output))

    def _element(self, op: flat.ElementOp) -> None:
        for position, item in enumerate(op.items, op.first.data):
            chosen = self._variable(BOOL)
            self._compare([(1, op.index)], EQ, position, IFF, chosen)
            self._compare([(1, item), (-1, op.output)], EQ, 0, IMPLIES, chosen)

    def _greatest(self, items: Sequence[tuple[int, Value]], result: tuple[int, Value]) -> None:
        for sign, item in items:
            self._compare([(sign, item), (-result[0], result[1])], LE, 0)
        self._clause([self._reified([result, (-sign, item)], 0) for sign, item in items])

    def _reified(self, terms: Sequence[tuple[int, Value]], bound: int) -> Value:
        control = self._variable(BOOL)
        self._compare(terms, LE, bound, IFF, control)
        return control

    def _compare(
        self,
        terms: Sequence[tuple[int, Value]],
        relation: Relation,
        bound: int,
        mode: Mode = HOLDS,
        control: Value | None = None,
    ) -> None:
        coeffs: list[int] = []
        values: list[Value] = []
        for coeff, value in terms:
            coeffs += (coeff * RADIX, coeff) if value in self.digits else (coeff,)
            values += self.digits.get(value, (value,))
        operands = values if control is None else [*values, control]
        self._out.emit(flat.LinearOp, operands, (tuple(coeffs), relation, bound, mode))

    def _clause(self, literals: Sequence[Value]) -> None:
        self._out.emit(flat.OrOp, literals, (HOLDS,))

    def _variable(self, domain: Domain) -> Value:
        return self._out.emit(flat.VarOp, (), ("",), domain).value

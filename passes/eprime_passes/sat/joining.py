"""Adding clauses to a finished `sat` module, about the values of its cells."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from itertools import accumulate

from xdsl.dialects.builtin import ModuleOp

from eprime_dialects import sat
from eprime_dialects.cnf.adders import Weighted, post_sum, word_of_ladder
from eprime_dialects.cnf.clauses import Cnf, negated
from eprime_dialects.cnf.gates import Gates
from eprime_dialects.cnf.ladders import Ladder, at_least, at_most
from eprime_dialects.sat import FALSE, TRUE, IntArray, Number, NumberEncoding
from eprime_dialects.semantics.relations import EQ
from eprime_dialects.support.blocks import Inserter, ops_of


def cells_of(module: ModuleOp) -> list[Number]:
    return [cell for op in ops_of(module) if type(op) is sat.FindOp for cell in op.cells.data]


def variables_of(module: ModuleOp) -> int:
    problem = module.body.block.first_op
    assert isinstance(problem, sat.ProblemOp)
    return problem.variables.data


def post_value(cnf: Cnf, cell: Number, value: int, when: int = TRUE) -> None:
    post_equal(cnf, cell, Number(value, (), (), NumberEncoding.ORDER), when)


def post_module(cnf: Cnf, module: ModuleOp, cells: Sequence[Number]) -> None:
    """The clauses of another module, on new variables, and that its cells equal these."""
    names = [0, TRUE, *cnf.fresh_many(variables_of(module) - 1)]
    names += negated(names[:0:-1])  # Index -k counts from the end.
    for op in ops_of(module):
        if type(op) is sat.ClausesOp:
            cnf.extend(map(names.__getitem__, op.literals.data))
    for its_cell, cell in zip(cells_of(module), cells, strict=True):
        literals = tuple(map(names.__getitem__, its_cell.literals))
        post_equal(cnf, its_cell._replace(literals=literals), cell)


def post_equal(cnf: Cnf, left: Number, right: Number, when: int = TRUE) -> None:
    if left.encoding == right.encoding == NumberEncoding.ORDER:
        difference = (_ladder(left), _ladder(right).negate())
        at_most(cnf, difference, 0, when)
        at_least(cnf, difference, 0, when)
    else:
        terms = _bits(cnf, left) + [(-weight, bit) for weight, bit in _bits(cnf, right)]
        post_sum(Gates(cnf), terms, EQ, 0, when)


def _ladder(number: Number) -> Ladder:
    offset, weights, literals, _ = number
    if weights and weights[0] < 0:
        return _ladder(Number(-offset, tuple(negated(weights)), literals)).negate()
    return Ladder(list(accumulate(weights, initial=offset)), [FALSE, *negated(literals)])


def _bits(cnf: Cnf, number: Number) -> Weighted:
    if number.encoding != NumberEncoding.ORDER:
        return [(number.offset, TRUE), *zip(number.weights, number.literals, strict=True)]
    values, below = _ladder(number)
    word = word_of_ladder(cnf, [value - values[0] for value in values], negated(below))
    return [(values[0], TRUE), *[(1 << place, bit) for place, bit in enumerate(word)]]


def with_clauses(module: ModuleOp, blocks: Iterable[IntArray], variables: int) -> ModuleOp:
    """A new module that also has these clauses. It shares the others, and copies none."""
    joined = ModuleOp([])
    out = Inserter(joined.body.block)
    out.emit(sat.ProblemOp, (), (variables,))
    for op in ops_of(module)[1:]:
        out.location = op.location
        out.emit_with(type(op), (), dict(op.properties))
    for block in filter(None, blocks):
        out.emit_with(sat.ClausesOp, (), sat.ClausesOp.properties_of((block,)))
    return joined

"""The `flat` dialect as CP-SAT's `CpModelProto`, in the text form of protocol buffers."""

from __future__ import annotations

from eprime_backends.common.dispatch import on
from eprime_backends.common.flat_model import FlatModel, Posters
from eprime_backends.common.readout import Readout, Translation
from eprime_backends.cpsat.global_constraints import GlobalConstraints
from eprime_backends.cpsat.large_numbers import safe_parameters
from eprime_backends.cpsat.primitives import Primitives
from eprime_backends.cpsat.writer import Writer, numbers
from eprime_dialects import flat
from eprime_dialects.semantics.domain import Domain

_WIDEST_ALLDIFF, _MOST_LITERALS = 2000, 400_000


def translate(model: FlatModel) -> Translation:
    out = Writer()
    for variable in model.variables:
        out.declare(variable)
    model.post_all(_posters(out), "CP-SAT")
    question = model.question
    for value, allowed in question.limits.items():
        out.restrict(value, allowed)
    for key in question.excluded:
        pairs = zip(model.key, key, strict=True)
        out.clause([~out.member(value, Domain.single(number)) for value, number in pairs])
    out.define_tests()

    printed = model.printed()
    columns = [str(out.variable(value)) for value in printed]
    statements = []
    if question.goal is not None:
        sign = question.goal.signed(1)
        goal = out.variable(question.goal.value)
        statements.append(f"objective{{vars:{goal} coeffs:{sign} scaling_factor:{sign}}}")
    if model.order:
        order = out.expressions(model.order)
        statements.append(f"search_strategy{{exprs:{order} {_FIRST_MIN}}}")
    if question.hint:
        hint = {out.variable(value): number for value, number in question.hint.items()}
        statements.append(f"solution_hint{{vars:{numbers(hint)} values:{numbers(hint.values())}}}")
    out.define_tests()  # a cell or a goal can be a literal that no constraint uses
    return Translation(
        "\n".join([*out.variables, *out.constraints, *statements, ""]),
        Readout.of(model, printed, columns),
        len(out.variables),
        len(out.constraints),
        may_repeat=True,  # it enumerates the assignments of all variables, auxiliaries too
        has_branching=bool(model.branching) and not question.hint,
        parameters={**_expansion(model), **safe_parameters(model)},
    )


_FIRST_MIN = "variable_selection_strategy:CHOOSE_FIRST domain_reduction_strategy:SELECT_MIN_VALUE"


def _expansion(model: FlatModel) -> dict[str, int]:
    """Its local search is at its best on an `alldiff` that is expanded into literals."""
    groups = [op.items for op in model.constraints if type(op) is flat.AllDiffOp]
    literals = sum(item.domain.size for items in groups for item in items)
    return {"max_alldiff_domain_size": _WIDEST_ALLDIFF} if 0 < literals <= _MOST_LITERALS else {}


def _posters(out: Writer) -> Posters:
    primitives, globals_ = Primitives(out), GlobalConstraints(out)
    return dict(
        [
            on(flat.OrOp, primitives.disjunction),
            on(flat.AndOp, primitives.conjunction),
            on(flat.IffOp, primitives.equivalence),
            on(flat.LinearOp, primitives.linear),
            on(flat.MulOp, lambda op: primitives.function("int_prod", (op.lhs, op.rhs), op.output)),
            on(flat.DivOp, primitives.division),
            on(flat.ModOp, primitives.division),
            on(flat.MaxOp, lambda op: primitives.function("lin_max", op.items, op.output)),
            on(flat.MinOp, primitives.minimum),
            on(flat.AbsOp, primitives.absolute),
            on(flat.ElementOp, globals_.element),
            on(flat.LookupOp, globals_.lookup),
            on(flat.AllDiffOp, globals_.alldiff),
            on(flat.TableOp, globals_.table),
            on(flat.CumulativeOp, globals_.cumulative),
            on(flat.CircuitOp, globals_.circuit),
            on(flat.InverseOp, globals_.inverse),
            on(flat.GlobalOp, globals_.subcircuit, "subcircuit"),
            on(flat.GlobalOp, globals_.regular, "regular"),
            on(flat.GlobalOp, globals_.diffn, "diffn"),
        ]
    )

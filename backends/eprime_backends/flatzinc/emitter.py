"""The `flat` dialect as the items of a FlatZinc file, which are also valid MiniZinc."""

from __future__ import annotations

from itertools import groupby
from operator import itemgetter

from eprime_backends.common.dispatch import on
from eprime_backends.common.flat_model import FlatModel, Posters
from eprime_backends.common.readout import Readout, Translation
from eprime_backends.flatzinc.global_constraints import GlobalConstraints
from eprime_backends.flatzinc.operands import Operands
from eprime_backends.flatzinc.primitives import Primitives
from eprime_backends.flatzinc.scheduling import Scheduling
from eprime_backends.flatzinc.writer import WIDE, Writer, negated
from eprime_dialects import flat
from eprime_dialects.semantics.bounds import size_of
from eprime_dialects.semantics.domain import Domain
from eprime_dialects.support.base import Value


def translate(model: FlatModel, writer: Writer, shown: str = "output_var") -> Translation:
    """`shown` is the annotation that makes the solver print a variable."""
    for variable in model.variables:
        writer.declare(variable)
    model.post_all(_posters(writer), writer.flavour.solver)
    for value, allowed in model.question.limits.items():
        writer.clause([writer.member(value, allowed)])
    for key in model.question.excluded:
        pairs = zip(model.key, key, strict=True)
        writer.clause([negated(writer.member(value, Domain.single(n))) for value, n in pairs])

    printed = model.printed()
    columns = [_variable(writer, value) for value in printed]
    solve = _solve_item(model, writer)
    outputs = set(columns)
    lines = writer.arrays + [
        f"var {kind}: {name} :: {shown};" if name in outputs else f"var {kind}: {name};"
        for name, kind in writer.types.items()
    ]
    if writer.constraints:
        lines.append("constraint " + ";\nconstraint ".join(writer.constraints) + ";")
    return Translation(
        "\n".join([*lines, solve]),
        Readout.of(model, printed, columns),
        len(writer.types),
        len(writer.constraints),
        # Solvers give one solution for each assignment of the variables that they print.
        may_repeat=len(printed) > len(model.key),
    )


def _posters(writer: Writer) -> Posters:
    primitives = Primitives(writer)
    operands = Operands(writer)
    globals_ = GlobalConstraints(writer, primitives, operands)
    scheduling = Scheduling(writer, operands)
    return dict(
        [
            on(flat.OrOp, primitives.disjunction),
            on(flat.AndOp, primitives.conjunction),
            on(flat.IffOp, primitives.equivalence),
            on(flat.LinearOp, primitives.linear),
            on(flat.MulOp, primitives.product),
            on(flat.DivOp, primitives.division),
            on(flat.ModOp, primitives.division),
            on(flat.AbsOp, primitives.absolute),
            on(flat.MinOp, primitives.extreme),
            on(flat.MaxOp, primitives.extreme),
            on(flat.ElementOp, globals_.element),
            on(flat.LookupOp, globals_.lookup),
            on(flat.CountOp, globals_.count),
            on(flat.AllDiffOp, globals_.alldiff),
            on(flat.GccOp, globals_.gcc),
            on(flat.TableOp, globals_.table),
            on(flat.LexOp, globals_.lex),
            on(flat.CumulativeOp, scheduling.cumulative),
            on(flat.CircuitOp, globals_.circuit),
            on(flat.InverseOp, globals_.inverse),
            on(flat.GlobalOp, globals_.subcircuit, "subcircuit"),
            on(flat.GlobalOp, globals_.nvalue, "nvalue"),
            on(flat.GlobalOp, globals_.regular, "regular"),
            on(flat.GlobalOp, scheduling.bin_packing, "bin_packing"),
            on(flat.GlobalOp, scheduling.diffn, "diffn"),
        ]
    )


def _variable(writer: Writer, value: Value) -> str:
    """The name of a variable of the value's type that equals it."""
    if not value.is_bool:
        return writer.integer(value)
    name = writer.boolean(writer.literal(value))
    if name not in writer.types:  # a literal that the domain of its variable decides
        constant, name = name, writer.fresh_boolean()
        writer.clause([name if constant == "true" else negated(name)])
    return name


def _branching(writer: Writer, value: Value) -> list[tuple[str, str, str]]:
    """The kind of search, the choice of value and the variable, for each step that fixes it."""
    name = _variable(writer, value)
    if value.is_bool:
        return [("bool_search", "indomain_min", name)]
    if value.hi - value.lo <= WIDE:
        return [("int_search", "indomain_min", name)]
    if 2 * size_of(value) <= writer.flavour.max_int or writer.flavour.eager:
        return [("int_search", "indomain_split", name)]
    # To split a domain, Gecode adds its bounds in 32 bits. So it splits a quarter of the value.
    quarter = writer.fresh_integer(Domain.interval(value.lo // 4, value.hi // 4))
    writer.post(f"int_lin_le([4,-1],[{quarter},{name}],0)")
    writer.post(f"int_lin_le([-4,1],[{quarter},{name}],3)")
    return [("int_search", "indomain_split", quarter), ("int_search", "indomain_min", name)]


def _solve_item(model: FlatModel, writer: Writer) -> str:
    steps = [step for value in model.order for step in _branching(writer, value)]
    searches = [
        f"{search}([{','.join([name for _, _, name in group])}],input_order,{choice},complete)"
        for (search, choice), group in groupby(steps, itemgetter(0, 1))
    ]
    aim = "satisfy"
    if model.question.goal is not None:
        value, maximise, *_ = model.question.goal
        goal = writer.integer(value)
        if goal not in writer.types:
            goal = writer.fresh_integer(Domain.single(int(goal)))
        aim = f"{'maximize' if maximise else 'minimize'} {goal}"
        choice = "indomain_max" if maximise else "indomain_min"
        searches.append(f"int_search([{goal}],input_order,{choice},complete)")
    if not searches:
        return f"solve {aim};\n"
    annotation = searches[0] if len(searches) == 1 else f"seq_search([{','.join(searches)}])"
    return f"solve :: {annotation} {aim};\n"

"""The LP format of CPLEX, and free MPS, in the parts of them that all solvers read alike."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from eprime_backends.common.names import Namer
from eprime_backends.lp.program import Program, Row, Sum
from eprime_dialects import flat

_UNIT = "constant"
"""A column that is fixed at 1. Readers differ on a constant in the objective, or refuse it."""
_TERMS_PER_LINE = 8
_LONGEST_LABEL = 100


def column_names(program: Program) -> list[str]:
    """Each starts with `x_`, as a name such as `e1`, `free` or `inflow` can be misread."""
    namer, names = Namer(), []
    for variable in program.variables:
        label = variable.op.label.data if isinstance(variable.op, flat.VarOp) else ""
        names.append(f"x_{namer.of_label(label if len(label) <= _LONGEST_LABEL else '')}")
    return names


def _parts(program: Program) -> tuple[list[str], Sum, list[Row]]:
    """The names, the objective and the rows, with the unit column wherever nothing else is."""
    unit = len(program.variables)
    columns, coeffs, constant = program.reading.levels[0] if program.reading.levels else ((), (), 0)
    rows = [
        row if row.columns else Row([unit], [1], row.is_equation, row.bound + 1)
        for row in program.rows or [Row((), (), False, 0)]
    ]
    return [*column_names(program), _UNIT], Sum([*columns, unit], [*coeffs, constant]), rows


def lp_lines(program: Program) -> Iterator[str]:
    names, objective, rows = _parts(program)

    def terms(columns: Sequence[int], coeffs: Sequence[int]) -> str:
        return _wrapped([f"{c:+} {names[at]}" for at, c in zip(columns, coeffs, strict=True)])

    yield "Maximize" if program.maximise else "Minimize"
    yield f" objective: {terms(objective.columns, objective.coeffs)}"
    yield "Subject To"
    for number, (columns, coeffs, is_equation, bound) in enumerate(rows, 1):
        yield f" r{number}: {terms(columns, coeffs)} {'=' if is_equation else '<='} {bound}"
    yield "Bounds"
    for name, variable in zip(names, program.variables, strict=False):
        yield f" {variable.lo} <= {name} <= {variable.hi}"
    yield f" {_UNIT} = 1"
    yield "General"
    yield f" {_wrapped(names)}"
    yield "End"


def _wrapped(words: Sequence[str]) -> str:
    starts = range(0, len(words), _TERMS_PER_LINE)
    return "\n   ".join([" ".join(words[at : at + _TERMS_PER_LINE]) for at in starts])


def mps_lines(program: Program) -> Iterator[str]:
    """MPS has no portable way to maximise, so such an objective is negated."""
    names, objective, rows = _parts(program)
    costs = dict(zip(objective.columns, objective.coeffs, strict=True))
    sign = -1 if program.maximise else 1
    entries = [[f"objective {sign * costs.get(column, 0)}"] for column in range(len(names))]
    if program.maximise:
        yield "* The model maximises: this objective is its negation."
    yield "NAME eprime FREE"
    yield "ROWS"
    yield " N objective"
    for number, row in enumerate(rows, 1):
        yield f" {'E' if row.is_equation else 'L'} r{number}"
        for column, coeff in zip(row.columns, row.coeffs, strict=True):
            entries[column].append(f"r{number} {coeff}")
    yield "COLUMNS"
    yield " MARKER 'MARKER' 'INTORG'"
    for name, of_column in zip(names, entries, strict=True):
        yield from [f" {name} {entry}" for entry in of_column]
    yield " MARKER 'MARKER' 'INTEND'"
    yield "RHS"
    yield from [f" RHS r{number} {row.bound}" for number, row in enumerate(rows, 1) if row.bound]
    yield "BOUNDS"
    for name, variable in zip(names, program.variables, strict=False):
        yield f" LO BOUND {name} {variable.lo}"
        yield f" UP BOUND {name} {variable.hi}"
    yield f" FX BOUND {_UNIT} 1"
    yield "ENDATA"

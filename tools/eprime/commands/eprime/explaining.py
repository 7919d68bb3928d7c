"""`--explain`: which constraints of an unsatisfiable instance conflict."""

from __future__ import annotations

import os
from pathlib import Path
from typing import NamedTuple

from pysat.solvers import Solver
from xdsl.dialects.builtin import ModuleOp

from eprime.analysis.conflicts import Conflict, ConflictFinder, StoppedError
from eprime.analysis.plain_sat import lower_plainly
from eprime.commands.common.session import Session
from eprime.compile.pipeline import step
from eprime.compile.runtime import TimeLimitError
from eprime.options.flags import GROUPS
from eprime.solving.search import plain_values
from eprime.solving.solution_text import value_text
from eprime_backends.protocol import Request
from eprime_dialects import sat, unrolled
from eprime_dialects.attributes import Origin
from eprime_dialects.blocks import ops_of, remove
from eprime_dialects.domain import BOOL, Domain
from eprime_dialects.errors import Position, position_of
from eprime_dialects.matrix import Shape
from eprime_dialects.scalars import Value
from eprime_passes.rewriting.builder import Builder
from eprime_passes.rewriting.sweep import remove_dead_ops

_IGNORED_GROUPS = (
    *("Back end", "Output files", "Levels", "Reformulation"),
    *("SAT encoding", "SMT encoding", "Solvers", "Passes"),
)
"""An explanation is about the model as written, so it uses no reformulation and one solver."""


class Constraint(NamedTuple):
    """A constraint of the source, under one assignment of its top-level quantifiers."""

    position: Position
    origin: Origin

    def __str__(self) -> str:
        values = [f"{name} = {value_text(v)}" for name, v in zip(*self.origin, strict=True)]
        place = f"line {self.position.line}"
        return f"{place}, with {', '.join(values)}".replace("\n", "") if values else place


def explain(session: Session, module: ModuleOp) -> int:
    driver, options = session.driver, session.options
    for flag in options.given:
        if any(flag in GROUPS[title] for title in _IGNORED_GROUPS):
            driver.reporter.warn(f"{flag.name} has no effect with --explain.")
    with driver.translating():
        limits = {key: getattr(options, key) for key in ("max_variables", "max_size", "max_steps")}
        driver.run_passes([step("eprime-unroll", repeats=True, **limits)], module)
        constraints = _make_optional(module)
        lower_plainly(driver, module)
    session.on_signal = driver.stop.set
    request = Request(Path(os.devnull), deadline=driver.deadline, stop=driver.stop)
    with Solver(name="glucose4") as solver:
        selectors = _load(solver, module)
        try:
            conflict = ConflictFinder(solver, selectors, request.expired).find()
        except StoppedError:
            raise TimeLimitError("Stopped before finding whether there is a solution") from None
    by_selector = dict(zip(selectors, constraints, strict=True))
    _show(session, conflict, [by_selector[s] for s in conflict.selectors] if conflict else [])
    return 0


def _make_optional(module: ModuleOp) -> list[Constraint]:
    """Put each constraint under a Boolean. Those Booleans become the module's only `find`."""
    groups: dict[Constraint, list[Value]] = {}
    for op in ops_of(module):
        if isinstance(op, unrolled.RequireOp):
            position = position_of(op.location)
            assert position is not None
            groups.setdefault(Constraint(position, op.origin.data), []).append(op.args[0])
        if not op.results:
            remove(op)
    builder = Builder.over(module)
    selectors = [builder.variable(BOOL) for _ in groups]
    for selector, conditions in zip(selectors, groups.values(), strict=True):
        for condition in conditions:
            builder.require(builder.implies(selector, condition))
    shape = Shape((Domain.interval(1, len(selectors)),), BOOL)
    builder.emit(unrolled.FindOp, selectors, ("selectors", shape))
    remove_dead_ops(module)
    return list(groups)


def _load(solver: Solver, module: ModuleOp) -> list[int]:
    """Give the solver the clauses, and return the literal of each selector."""
    selectors = []
    solver.add_clause([sat.TRUE])
    for op in ops_of(module):
        if isinstance(op, sat.FindOp):
            selectors = [literal for _, _, (literal,) in op.cells.data]
        elif isinstance(op, sat.ClausesOp):
            literals, start = op.literals.data.tolist(), 0
            while start < len(literals):
                end = literals.index(0, start)
                solver.add_clause(literals[start:end])
                start = end + 1
    return selectors


def _show(session: Session, conflict: Conflict | None, constraints: list[Constraint]) -> None:
    if session.options.json:
        listed = [
            {
                "file": position.file,
                "line": position.line,
                "column": position.column,
                "values": plain_values(dict(zip(*origin, strict=True))),
            }
            for position, origin in constraints
        ]
        if conflict:
            session.write_json(type="conflict", minimal=conflict.is_minimal, constraints=listed)
        session.write_json(type="result", status="unsatisfiable" if conflict else "satisfiable")
        return
    if conflict is None:
        session.say("The instance has a solution, so there is nothing to explain.")
        return
    if not conflict.is_minimal:
        verdict = "These constraints conflict. Time ran out, so the set may not be minimal:"
    elif len(constraints) == 1:
        verdict = "This constraint cannot hold:"
    else:
        verdict = f"These {len(constraints)} constraints conflict, and none can be left out:"
    session.say(f"The instance has no solution. {verdict}")
    for constraint in constraints:
        session.say(f"  {constraint}\n      {session.source_line(constraint.position)}")

"""Which constraints of an unsatisfiable instance conflict."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from itertools import groupby
from textwrap import wrap
from typing import Any

from xdsl.dialects.builtin import ModuleOp

from eprime.analysis.conflicts import ConflictFinder, StoppedError
from eprime.analysis.data_used import DataUsed
from eprime.analysis.plain_sat import incremental_solver, lower_plainly
from eprime.analysis.source_lines import source_line
from eprime.compile.driver import Driver
from eprime.compile.pipeline import step
from eprime.compile.runtime import TimeLimitError
from eprime.options.flags import GROUPS
from eprime.solving.interface import plain_values
from eprime_backends.sat.problem import Problem
from eprime_dialects import unrolled
from eprime_dialects.semantics.domain import BOOL, Domain
from eprime_dialects.semantics.matrix import Shape
from eprime_dialects.support.attributes import Origin
from eprime_dialects.support.base import Value
from eprime_dialects.support.blocks import ops_of, remove
from eprime_dialects.support.errors import Position, position_of
from eprime_passes.rewriting.builder import Builder
from eprime_passes.rewriting.sweep import remove_dead_ops
from eprime_solvers.protocol import Request

_IGNORED_GROUPS = (
    *("Back end", "Output files", "Levels", "Reformulation"),
    *("SAT encoding", "SMT encoding", "Solvers", "Passes"),
)
"""An explanation is about the model as written, so it uses no reformulation and one solver."""
_MOST_DATA_SHOWN = 6
_INDENT = " " * 6

_Source = tuple[Position, Origin]


@dataclass(frozen=True)
class Conflicting:
    """A constraint of the source, under one assignment of its top-level quantifiers."""

    file: str
    line: int
    column: int
    source: str
    """The text of that line."""
    values: dict[str, Any]
    """Of the quantifiers."""
    data: dict[str, Any]
    """The parameters and constants that it reads, as in `{"clue[3, 1]": 7}`."""


@dataclass(frozen=True)
class Explanation:
    """Constraints that cannot all hold."""

    constraints: list[Conflicting]
    minimal: bool
    """Whether none can be left out. It is false when time ran out first."""

    def __str__(self) -> str:
        if not self.minimal:
            verdict = "These constraints conflict. Time ran out, so the set may not be minimal:"
        elif len(self.constraints) == 1:
            verdict = "This constraint cannot hold:"
        else:
            count = len(self.constraints)
            verdict = f"These {count} constraints conflict, and none can be left out:"
        lines = [f"The instance has no solution. {verdict}"]
        for _, group in groupby(self.constraints, lambda each: (each.line, each.column)):
            lines += _group_lines(list(group))
        return "\n".join(lines)


def _group_lines(group: list[Conflicting]) -> Iterator[str]:
    """The instances of one constraint, under its source line."""
    first = group[0]
    if len(group) == 1:
        yield f"  line {first.line}" + (f", with {_listed(first.values)}" if first.values else "")
        yield _INDENT + first.source
        if first.data:
            yield f"{_INDENT}where {_listed(first.data)}"
        return
    yield f"  line {first.line}, {len(group)} times"
    yield _INDENT + first.source
    if any(each.data for each in group):
        for each in group:
            data = f", where {_listed(each.data)}" if each.data else ""
            yield f"{_INDENT}with {_listed(each.values)}{data}"
    else:
        # No-break spaces keep each instance on one line.
        cases = "; ".join(_listed(each.values).replace(" ", "\xa0") for each in group)
        for line in wrap(f"with {cases}", 100, initial_indent=_INDENT, subsequent_indent=_INDENT):
            yield line.replace("\xa0", " ")


def _listed(values: Mapping[str, Any]) -> str:
    texts = [f"{name} = {str(value).lower()}" for name, value in values.items()]
    return ", ".join(texts[:_MOST_DATA_SHOWN] + (["..."] if len(texts) > _MOST_DATA_SHOWN else []))


def explain(driver: Driver, model: ModuleOp) -> Explanation | None:
    """None if the instance has a solution. `driver.stop` ends the search for a smaller set."""
    options, module = driver.options, model.clone()
    for flag in options.given:
        if flag.sets != "plugins" and any(flag in GROUPS[title] for title in _IGNORED_GROUPS):
            driver.reporter.warn(f"{flag.name} has no effect with --explain.")
    with driver.translating():
        limits = {key: getattr(options, key) for key in ("max_variables", "max_size", "max_steps")}
        driver.run_passes([step("eprime-unroll", repeats=True, **limits)], module)
        sources = _make_optional(module)
        lower_plainly(driver, module)
    problem = Problem(module)
    selectors = [literal for _, _, (literal,) in problem.cells]
    request = Request(deadline=driver.deadline, stop=driver.stop)
    with incremental_solver(problem) as solver:
        try:
            conflict = ConflictFinder(solver, selectors, request.expired).find()
        except StoppedError:
            raise TimeLimitError("Stopped before finding whether there is a solution") from None
    if conflict is None:
        return None
    chosen = set(conflict.selectors)
    constraints = []
    with driver.compiling():
        data_used = DataUsed(model)
        for selector, (position, origin) in zip(selectors, sources, strict=True):
            if selector in chosen:
                values = dict(zip(*origin, strict=True))
                data = plain_values(data_used.by(position, values))
                text = source_line(driver, position)
                constraints.append(Conflicting(*position[:3], text, plain_values(values), data))
    return Explanation(constraints, conflict.is_minimal)


def _make_optional(module: ModuleOp) -> list[_Source]:
    """Put each constraint under a Boolean. Those Booleans become the module's only `find`."""
    groups: dict[_Source, list[Value]] = {}
    for op in ops_of(module):
        if isinstance(op, unrolled.RequireOp):
            position = position_of(op.location)
            assert position is not None
            groups.setdefault((position, op.origin.data), []).append(op.args[0])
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

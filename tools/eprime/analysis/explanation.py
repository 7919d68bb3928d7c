"""Which constraints of an unsatisfiable instance conflict."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cache

from xdsl.dialects.builtin import ModuleOp

from eprime.analysis.conflicts import ConflictFinder
from eprime.analysis.data_used import DataUsed
from eprime.analysis.judging import Judge, StoppedError
from eprime.analysis.parts import Parts
from eprime.answers.constraint_text import (
    INDENT,
    NamedConstraint,
    StatementTexts,
    by_statement,
    group_lines,
    plain_quantifiers,
)
from eprime.compile.driver import Driver
from eprime.compile.pipeline import step
from eprime.compile.runtime import TimeLimitError
from eprime.options.flags import GROUPS
from eprime_dialects import unrolled
from eprime_dialects.semantics.domain import BOOL, Domain
from eprime_dialects.semantics.matrix import Shape
from eprime_dialects.semantics.notation import Number, cell_text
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
"""An explanation is about the model as written, so it uses no reformulation and its own solvers."""

_Source = tuple[Position, Origin]


@dataclass(frozen=True)
class Conflicting(NamedConstraint):
    """A member of a conflict."""

    at_least: Number | None = field(default=None, kw_only=True)
    """In a shortage, the least that it lets a sum be, if that is all that it says."""
    at_most: Number | None = field(default=None, kw_only=True)


@dataclass(frozen=True)
class Explanation:
    """Constraints that cannot all hold."""

    constraints: list[Conflicting]
    minimal: bool
    """Whether none can be left out. It is false when the search for a smaller set was cut short."""

    def __str__(self) -> str:
        count = len(self.constraints)
        if not self.minimal:
            verdict = "These constraints conflict. Time ran out, so the set may not be minimal:"
        elif not count:
            return "The instance has no solution, since a decision has no value to take."
        elif count == 1:
            verdict = "This constraint cannot hold:"
        else:
            verdict = f"These {count} constraints conflict, and none can be left out:"
        lines = [f"The instance has no solution. {verdict}"]
        for group in by_statement(self.constraints):
            lines += [*group_lines(group), *_totals(group)]
        return "\n".join(lines)


def _totals(group: Sequence[Conflicting]) -> list[str]:
    """What the instances of one constraint ask for, or allow, when they are added up."""
    demands = [each.at_least for each in group if each.at_least is not None]
    supplies = [each.at_most for each in group if each.at_most is not None]
    return [
        f"{INDENT}Together they {words} {cell_text(sum(limits))}."
        for words, limits in (("need at least", demands), ("allow at most", supplies))
        if len(limits) == len(group) > 1
    ]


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
    statements: dict[Position, list[int]] = {}
    for at, (position, _) in enumerate(sources):
        statements.setdefault(position, []).append(at)
    judge = Judge(driver, module, Request(deadline=driver.deadline, stop=driver.stop).expired)
    try:
        conflict = ConflictFinder(judge, list(statements.values())).find()
    except StoppedError:
        raise TimeLimitError("Stopped before finding whether there is a solution") from None
    if conflict is None:
        return None
    constraints = []
    with driver.compiling():
        data_used, parts = DataUsed(model), Parts(model)
        text_at = cache(StatementTexts(driver, parts.statements).at)
        for position, origin in map(sources.__getitem__, conflict.members):
            values = dict(zip(*origin, strict=True))
            is_counted = conflict.is_shortage and position in parts.statements
            limit = parts.limit(position, values) if is_counted else None
            source, comment, _ = text_at(position)
            plain = plain_quantifiers(values, parts.legend, position)
            constraints.append(
                Conflicting(
                    *(*position[:3], source, plain, data_used.by(position, values), comment),
                    at_least=limit.number if limit and not limit.is_upper else None,
                    at_most=limit.number if limit and limit.is_upper else None,
                )
            )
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

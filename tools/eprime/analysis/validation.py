"""`eprime-opt --validate`: comparing the solutions of a small instance before and after a pass."""

from __future__ import annotations

import os
from math import prod
from pathlib import Path
from typing import Any, NamedTuple

from xdsl.dialects.builtin import ModuleOp
from xdsl.passes import ModulePass

from eprime.analysis.plain_sat import lower_plainly
from eprime.compile.driver import Driver
from eprime.compile.pipeline import level_of
from eprime.reference import Evaluator
from eprime.solving.search import Interface, objective_value
from eprime.solving.solution_text import value_text
from eprime_backends.protocol import Answer, Outcome, Request
from eprime_dialects import flat, sat, unrolled
from eprime_dialects.blocks import Inserter, ops_of, remove
from eprime_dialects.domain import INTEGERS, Domain
from eprime_dialects.errors import EprimeError, LimitError
from eprime_dialects.matrix import Matrix, Shape
from eprime_passes.unroll.unroll import UnrollPass

MOST_SOLUTIONS = 20_000
_MOST_ASSIGNMENTS = 100_000
"""A model with no more is solved by the reference evaluator, and so by none of the passes."""
_LEVEL = Shape((), INTEGERS)


class ValidationError(EprimeError):
    """A pass changed what it promised to keep."""


class Meaning(NamedTuple):
    """What an instance means: its solutions with their objective values."""

    interface: Interface
    answers: frozenset[Answer]

    @property
    def best(self) -> Answer:
        pick = max if self.interface.maximises else min
        return pick(self.answers, key=lambda answer: (answer.objective, answer.cells))


class Validator:
    """A callback for the driver."""

    def __init__(self, driver: Driver) -> None:
        self.driver = driver
        self.before: Meaning | None = None

    def __call__(self, ran: ModulePass | None, module: ModuleOp, _: ModulePass | None) -> None:
        after = self._meaning(module)
        if ran is not None and self.before is not None:
            keeps_all = getattr(ran, "KEEPS_SOLUTIONS", True)
            _compare(ran.name, self.before, after, keeps_all)
            self.driver.reporter.say(f"{ran.name} kept {_summary(self.before, after)}")
        self.before = after

    def _meaning(self, module: ModuleOp) -> Meaning:
        copy = module.clone()
        if level_of(module) == "eprime":
            UnrollPass().apply(self.driver.context, copy)
            interface = Interface.of(copy)
            spaces = [shape.base.size ** min(shape.size, 64) for shape in interface.finds.values()]
            if prod(spaces) <= _MOST_ASSIGNMENTS:
                return Meaning(interface, _by_evaluation(module))
        interface = Interface.of(copy)
        cells = sum(shape.size for shape in interface.finds.values())
        _objective_to_finds(copy)
        backend = lower_plainly(self.driver, copy)
        request = Request(Path(os.devnull), MOST_SOLUTIONS + 1)
        found = [tuple(answer.cells) for answer in backend.solve(copy, request, Outcome())]
        if len(found) > MOST_SOLUTIONS:
            raise LimitError(
                f"--validate compares at most {MOST_SOLUTIONS:,} solutions, and there are more",
                hint="Use a smaller instance.",
            )
        return Meaning(interface, frozenset(Answer(row[:cells], row[cells:]) for row in found))


def _by_evaluation(model: ModuleOp) -> frozenset[Answer]:
    evaluator = Evaluator(model)
    return frozenset(
        Answer(
            tuple(int(cell) for name in evaluator.finds for cell in _cells(solution[name])),
            evaluator.objective(solution) or (),
        )
        for solution in evaluator.solutions()
    )


def _cells(value: Any) -> list[int]:
    return value.cells() if isinstance(value, Matrix) else [value]


def _objective_to_finds(module: ModuleOp) -> None:
    """Report each level of the objective after the finds, and optimise or project on nothing."""
    out = Inserter(module.body.block)
    for op in ops_of(module):
        if isinstance(op, unrolled.ObjectiveOp):
            for at, level in enumerate(op.args):
                out.emit(unrolled.FindOp, (level,), (f"level {at}", _LEVEL))
        elif isinstance(op, flat.ObjectiveOp):
            coeffs, offset, _ = op.data
            reach = sum(abs(c) * max(-a.lo, a.hi) for c, a in zip(coeffs, op.args, strict=True))
            total = out.emit(flat.VarOp, (), ("",), Domain.interval(-reach, reach).shift(offset))
            equation = ((*coeffs, -1), "eq", -offset, flat.HOLDS)
            out.emit(flat.LinearOp, (*op.args, total.value), equation)
            out.emit(flat.FindOp, (total.value,), ("level", _LEVEL))
        elif isinstance(op, sat.ObjectiveOp):
            out.emit(sat.FindOp, (), ("level", _LEVEL, op.numbers.data[:1]))
        elif not op.name.endswith((".search", ".goal", ".distinct")):
            continue
        remove(op)


def _compare(name: str, before: Meaning, after: Meaning, keeps_all: bool) -> None:
    if before.interface != after.interface:
        raise ValidationError(f"The pass {name} changed the finds, or the objective's direction")

    def failure(what: str, answer: Answer, hint: str | None = None) -> ValidationError:
        found = before.interface.read(answer)
        lines = [f"letting {key} be {value_text(value)}" for key, value in found.assignment.items()]
        if found.objective:
            lines.append(f"$ objective {objective_value(found.objective)}")
        return ValidationError("\n".join([f"The pass {name} {what}:", *lines]), hint=hint)

    if gained := after.answers - before.answers:
        answer = min(gained)
        if any(old.cells == answer.cells for old in before.answers):
            raise failure("changed the objective value of this solution", answer)
        raise failure(f"gained {_count(len(gained))}, such as", answer)
    lost = before.answers - after.answers
    if lost and keeps_all:
        hint = "A pass that may drop solutions says so with KEEPS_SOLUTIONS = False."
        raise failure(f"lost {_count(len(lost))}, such as", min(lost), hint)
    if lost and not after.answers:
        raise failure("lost every solution, such as", min(lost))
    if lost and after.best.objective != before.best.objective:
        raise failure("lost every optimal solution, such as", before.best)


def _count(solutions: int) -> str:
    return f"{solutions} solution{'s' * (solutions != 1)}"


def _summary(before: Meaning, after: Meaning) -> str:
    if not after.answers:
        return "the instance unsatisfiable"
    share = "all" if after.answers == before.answers else f"{len(after.answers)} of"
    optimum = objective_value(after.best.objective)
    return f"{share} {_count(len(before.answers))}" + (
        "" if optimum is None else f" and the optimum {optimum}"
    )

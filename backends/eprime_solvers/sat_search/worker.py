"""What the parts of the search have in common."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import NamedTuple

from eprime_backends.sat.problem import Problem
from eprime_solvers.incumbent import Incumbent
from eprime_solvers.protocol import Outcome, Request
from eprime_solvers.sat.embedded import EmbeddedSolver
from eprime_solvers.sat_search.costs import Cost
from eprime_solvers.sat_search.relaxation import Relaxation


class Task(NamedTuple):
    """One encoding of the instance, and the search that it serves."""

    problem: Problem
    costs: Sequence[Cost]
    is_narrowed: bool
    """Whether an earlier encoding has given a solution already."""
    incumbent: Incumbent
    family: str
    """The solver that proves."""
    seed: int
    request: Request
    outcome: Outcome
    relaxations: dict[int, Relaxation]
    """Those that have been worked out, by level."""

    def relaxation(self, level: int, payer: EmbeddedSolver) -> Relaxation | None:
        """None if the model has no suitable constraints. It needs a solution to aim at."""
        rows = self.problem.outline.inequalities.data if self.problem.outline else ()
        if rows and level not in self.relaxations:
            made = Relaxation(self.costs[level], rows, self.incumbent.costs[level])
            self.relaxations[level] = made
            payer.work += made.work
            self.incumbent.raise_lower(level, made.least)
        return self.relaxations.get(level)

    def new_solver(self, family: str, seed: int = 0) -> EmbeddedSolver:
        return EmbeddedSolver(family, self.problem, seed, self.request, self.outcome)


class Worker(ABC):
    """A way of searching, with a solver of its own. Workers take turns."""

    solver: EmbeddedSolver
    is_exhausted = False
    """Whether it has nothing more to try."""

    @abstractmethod
    def __init__(self, task: Task) -> None: ...

    @abstractmethod
    def step(self) -> None:
        """Do a short piece of work, and tell the incumbent what it found or proved."""

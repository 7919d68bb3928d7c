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

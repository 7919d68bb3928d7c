"""python-sat's incremental solvers, in this process."""

from __future__ import annotations

from collections import deque
from collections.abc import Callable, Sequence
from itertools import repeat
from typing import Any

# The layer under `pysat.solvers`. It imports in a quarter of the time, and can be told to leave
# signals alone: its own handler would jump out of a running solver and leave that unusable.
import pysolvers

from eprime_backends.common.optimise import GaveUp
from eprime_backends.protocol import Outcome, Request
from eprime_backends.sat.problem import Model, Problem, count_clauses, padded
from eprime_backends.sat.search import Solver

_ENGINES = {"cadical": "cadical195", "glucose": "glucose421", "minisat": "minisat22"}
_HANDLE_SIGNALS = 0

_FIRST_SLICE = 1000
_SLICES = (100, 10_000)
"""The fewest and the most conflicts between two looks at the clock."""
_PROPAGATIONS_PER_SLICE = 3_000_000
"""About half a second. Slices follow work and not time, so that every run is the same."""


class EmbeddedSolver(Solver):
    """Searches in slices of conflicts, as nothing else can run, or stop it, while it does."""

    def __init__(
        self, family: str, problem: Problem, seed: int, request: Request, outcome: Outcome
    ) -> None:
        self.variables = problem.variables
        self.conflicts = 0
        self._family = family
        self._problem = problem
        self._request = request
        self._outcome = outcome
        self._slice = _FIRST_SLICE
        self._propagations = 0
        self._is_loaded = False
        self._handle = self._function("new")()
        self._add = self._function("add_cl")
        if seed:
            self._seed(seed)

    def add(self, clause: Sequence[int]) -> None:
        self._add(self._handle, clause)

    def solve(self, assumptions: Sequence[int] = ()) -> Model | None:
        while (verdict := self.attempt(assumptions)) is None:
            pass
        return self.model() if verdict else None

    def attempt(self, assumptions: Sequence[int], conflicts: int | None = None) -> bool | None:
        """Search for one slice, or so many conflicts. None means that it is still undecided."""
        if not self._is_loaded:
            self._load()
        if self._request.expired():
            raise GaveUp
        self._function("cbudget")(self._handle, conflicts or self._slice)
        solve = self._function("solve_lim")
        verdict: bool | None
        if self._family == "cadical":
            status = solve(self._handle, assumptions, _HANDLE_SIGNALS)
            verdict = None if status == 0 else status > 0
            # Its quick guesses each cost a pass over all clauses, and only pay the first time.
            self._function("set")(self._handle, "lucky", 0)
        else:
            verdict = solve(self._handle, assumptions, _HANDLE_SIGNALS, 0)
        self._take_stock()
        return verdict

    def model(self) -> Model:
        return padded(self._function("model")(self._handle) or [], self.variables)

    def core(self, assumptions: Sequence[int]) -> list[int]:
        """The assumptions that CaDiCaL's last refutation used."""
        return self._function("core")(self._handle, assumptions) or []

    def close(self) -> None:
        handle, self._handle = self._handle, None
        if handle is not None:
            no_proof_file = [None] if self._family == "cadical" else []
            self._function("del")(handle, *no_proof_file)

    def _function(self, name: str) -> Callable[..., Any]:
        function: Callable[..., Any] = getattr(pysolvers, f"{_ENGINES[self._family]}_{name}")
        return function

    def _seed(self, seed: int) -> None:
        if self._family == "cadical":
            self._function("set")(self._handle, "seed", seed % 2_000_000_000)
        elif self._family == "glucose":
            self._function("set_rnd_seed")(self._handle, float(seed % 2_000_000_000 or 1))
            self._function("set_rnd_init_act")(self._handle, True)
        else:
            self._request.warn("The embedded MiniSat takes no seed.")

    def _load(self) -> None:
        self._is_loaded = True
        for chunk in self._problem.chunks():
            if self._request.expired():
                raise GaveUp
            # Each clause is an iterator that reads on to the next 0: no Python loop, and no list.
            clauses = map(iter, repeat(iter(chunk).__next__, count_clauses(chunk)), repeat(0))
            deque(map(self._add, repeat(self._handle), clauses), maxlen=0)

    def _take_stock(self) -> None:
        totals = self._function("acc_stats")(self._handle)
        conflicts = totals["conflicts"] - self.conflicts
        propagations = totals["propagations"] - self._propagations
        self.conflicts, self._propagations = totals["conflicts"], totals["propagations"]
        if conflicts >= self._slice:
            fitting = conflicts * _PROPAGATIONS_PER_SLICE // max(propagations, 1)
            self._slice = max(_SLICES[0], min(fitting, 2 * self._slice, _SLICES[1]))
        self._outcome.statistics["SolverNodes"] = totals["decisions"]
        self._outcome.statistics["SolverFailures"] = self.conflicts

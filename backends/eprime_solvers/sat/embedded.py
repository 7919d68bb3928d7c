"""python-sat's incremental solvers, run in slices of counted work.

Work is counted in about microseconds. Nothing follows the clock, so every run is the same.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from contextlib import suppress

from eprime_backends.emitter import GaveUp
from eprime_backends.sat.problem import Model, Problem, padded
from eprime_solvers.common.seeds import seed_in_range
from eprime_solvers.processes.forking import CAN_FORK, is_forked
from eprime_solvers.protocol import Outcome, Request
from eprime_solvers.sat import tuning
from eprime_solvers.sat.engines import Engine, ForkedEngine
from eprime_solvers.sat.hints import follow
from eprime_solvers.sat.search import Solver

_ENGINES = {
    "cadical": "cadical195",
    "glucose": "glucose421",
    "minisat": "minisat22",
    "steered": "minisatgh",  # the MiniSat in which `prefer` outlasts phase saving
}
_HANDLE_SIGNALS = 0


def loading_work(problem: Problem) -> int:
    """The work of giving a solver the clauses."""
    return problem.length // 4


class EmbeddedSolver(Solver):
    """Raises `GaveUp` from any method soon after the request has expired."""

    def __init__(
        self, family: str, problem: Problem, seed: int, request: Request, outcome: Outcome
    ) -> None:
        self.variables = problem.variables
        self.conflicts = 0
        self.work = 0
        self.hint: Sequence[int | None] | None = None
        """The next `solve` tries these values first."""
        self._family = family
        self._problem = problem
        self._request = request
        self._outcome = outcome
        self._slice = tuning.FIRST_SLICE
        self._totals = {"conflicts": 0, "decisions": 0, "propagations": 0}
        # A propagation visits the clauses that watch its literal. CaDiCaL also simplifies.
        self._propagation_work = 0.12 + problem.length / problem.variables / 300
        self._propagation_work *= 1.5 if family == "cadical" else 1
        self._is_loaded = False
        is_slow_to_stop = family == "cadical" or (
            problem.length > tuning.LITERALS_BEFORE_FORK and request.deadline is not None
        )
        self._may_fork = CAN_FORK and is_slow_to_stop and not is_forked()
        self._engine: Engine | ForkedEngine = Engine(_ENGINES[family], problem, request.expired)
        if seed:
            self._seed(seed_in_range(seed))

    def fresh_many(self, count: int) -> Sequence[int]:
        self.variables += count
        return range(self.variables - count + 1, self.variables + 1)

    def add(self, clause: Sequence[int]) -> None:
        self._engine.add((clause,))

    def add_all(self, clauses: Sequence[Sequence[int]]) -> None:
        self._prepare()
        self.work += 30 + 2 * len(clauses)
        self._engine.add(clauses)

    def solve(self, assumptions: Sequence[int] = ()) -> Model | None:
        hint, self.hint = self.hint, None
        if hint and (model := follow(self, self._problem.cells, hint, assumptions, self._request)):
            return model
        while (verdict := self.attempt(assumptions)) is None:
            pass
        return self.model() if verdict else None

    def attempt(self, assumptions: Sequence[int], conflicts: int | None = None) -> bool | None:
        """Search for one slice, or so many conflicts if that is less. None means undecided."""
        self._prepare()
        call, post = self._engine.call, self._engine.post
        post("cbudget", min(conflicts or self._slice, self._slice))
        if self._family == "cadical":
            status = call("solve_lim", list(assumptions), _HANDLE_SIGNALS)
            verdict = None if status == 0 else status == 1
            # Its quick guesses each cost a pass over all clauses, and only pay the first time.
            post("set", "lucky", 0)
        else:
            call(
                "pbudget", int(tuning.WORK_PER_SLICE / self._propagation_work) + 2 * self.variables
            )
            status = call("solve_lim", assumptions, _HANDLE_SIGNALS, 0)
            verdict = None if status is None else bool(status)
        self.work += 30 + len(assumptions) // 4
        self._take_stock()
        return verdict

    def model(self) -> Model:
        self.work += self.variables // 10
        return padded(_literals(self._engine.call("model")), self.variables)

    def core(self, assumptions: Sequence[int]) -> list[int]:
        """The assumptions that the last refutation used."""
        arguments = [list(assumptions)] if self._family == "cadical" else []
        return _literals(self._engine.call("core", *arguments))

    def implied(self, assumptions: Sequence[int]) -> list[int]:
        """These literals and all that unit propagation adds, less those that hold anyway."""
        self._prepare()
        reply = self._engine.call("propagate", assumptions, 0, _HANDLE_SIGNALS)
        assert isinstance(reply, tuple)
        literals = _literals(reply[1])
        self._take_stock()
        self.work += len(literals) // 8
        return literals

    def prefer(self, literals: Sequence[int]) -> None:
        """Make these true when branching on their variables. The last word on a variable counts."""
        self._prepare()
        self.work += len(literals) // 40
        self._engine.post("setphases", literals)

    def branch_first(self, activities: Mapping[int, float]) -> None:
        """Branch on these variables, the most active first. A conflict adds about 1 to some."""
        self._prepare()
        self.work += self.variables // 100 + len(activities) // 2
        self._engine.post("setacts", activities)

    def close(self) -> None:
        self._engine.close()

    def _seed(self, seed: int) -> None:
        call = self._engine.call
        if self._family == "cadical":
            call("set", "seed", seed)
        elif self._family == "glucose":
            call("set_rnd_seed", float(seed))
            call("set_rnd_init_act", True)
        else:
            self._request.warn("The embedded MiniSat takes no seed.")

    def _prepare(self) -> None:
        if self._request.expired():
            raise GaveUp
        must_load, self._is_loaded = not self._is_loaded, True
        if must_load:
            self.work += loading_work(self._problem)
        if (
            self._may_fork
            and self.work > tuning.WORK_BEFORE_FORK
            and isinstance(self._engine, Engine)
        ):
            self._may_fork = False
            with suppress(OSError):  # Without a process to spare it only stops less promptly.
                self._engine = ForkedEngine(self._engine)
        if must_load:
            self._engine.load()

    def _take_stock(self) -> None:
        totals = self._engine.call("acc_stats")
        assert isinstance(totals, dict)
        before, self._totals = self._totals, totals
        conflicts, decisions, propagations = (
            self._totals[name] - before[name] for name in ("conflicts", "decisions", "propagations")
        )
        work = int(propagations * self._propagation_work + decisions / 8) + 15 * conflicts
        self.conflicts += conflicts
        self.work += work
        if conflicts >= self._slice:
            fitting = conflicts * tuning.WORK_PER_SLICE // work
            self._slice = max(
                tuning.SLICE_RANGE[0], min(fitting, 2 * self._slice, tuning.SLICE_RANGE[1])
            )
        statistics = self._outcome.statistics
        statistics["SolverNodes"] = int(statistics.get("SolverNodes", 0)) + decisions
        statistics["SolverFailures"] = int(statistics.get("SolverFailures", 0)) + conflicts


def _literals(reply: object) -> list[int]:
    """python-sat gives None for an empty list."""
    return reply if isinstance(reply, list) else []

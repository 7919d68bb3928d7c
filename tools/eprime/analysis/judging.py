"""Whether some of an instance's constraints can hold together, by SAT and by linear programming.

Clause learning takes exponential time to see that 126 shifts do not fit into 120. The linear
relaxation sees it at once, and says which constraints it has added up.
"""

from __future__ import annotations

import time
from collections.abc import Callable, Sequence
from functools import cached_property
from typing import TYPE_CHECKING

from pysat.solvers import Solver
from xdsl.dialects.builtin import ModuleOp

from eprime.analysis.plain_sat import incremental_solver, lower_plainly
from eprime.compile.driver import Driver
from eprime_backends.sat.problem import Problem
from eprime_passes.lower.linearise.estimate import estimate

if TYPE_CHECKING:
    from eprime_solvers.mip.assuming import Assumer

_CONFLICTS, _CONFLICTS_BESIDE_HIGHS = 2000, 200
"""In one turn of the SAT solver. It gets fewer while HiGHS is the one that answers."""
_MOST_NONZEROS, _MOST_LOOSE_NONZEROS = 2_000_000, 100_000
_QUICK_TO_ENCODE = 10_000
"""With fewer nonzeros, SAT has its first turn before HiGHS is loaded."""
_LEAST_MIP_SECONDS = 0.5
_SLICES_PER_MIP_SECOND = 200
"""What branching in HiGHS counts as, in the measure of `Judge.work`."""


class StoppedError(Exception):
    """Time, or the budget for solver calls, ran out."""


class Judge:
    """The module is unrolled. Its cells are Booleans that switch constraints on, and are named
    here by their positions. Each solver is only set up when it is first needed."""

    def __init__(self, driver: Driver, module: ModuleOp, expired: Callable[[], bool]) -> None:
        self.work = 0.0
        """In calls of the SAT solver."""
        self.most_work = float("inf")
        self.is_patient = True
        """If not, it stops at a question that the SAT solver cannot answer in one turn."""
        self._driver, self._module, self._expired = driver, module, expired
        self._size = estimate(module)
        self._favours_highs = False

    def conflict_in(self, assumed: Sequence[int]) -> list[int] | None:
        """Some of these that cannot all hold, or None if they can."""
        counts_first = self._size.is_tight and self._size.nonzeros > _QUICK_TO_ENCODE
        if counts_first and (core := self.conflict_by_counting(assumed)) is not None:
            return core
        started, slices = time.process_time(), 0
        while True:
            self._spend(1)
            solver, literals = self._sat
            solver.conf_budget(_CONFLICTS_BESIDE_HIGHS if self._favours_highs else _CONFLICTS)
            verdict = solver.solve_limited([literals[at] for at in assumed], expect_interrupt=True)
            if verdict is not None:
                failed = set(() if verdict else solver.get_core() or ())
                return None if verdict else [at for at in assumed if literals[at] in failed]
            if not self.is_patient:
                raise StoppedError
            slices += 1
            counts_now = slices == 1 and not counts_first
            if counts_now and (core := self.conflict_by_counting(assumed)) is not None:
                return core
            # HiGHS cannot go on where it left off, so its turns are ever fewer and longer.
            if self._size.is_tight and slices.bit_count() == 1:
                seconds = max(_LEAST_MIP_SECONDS, (time.process_time() - started) / 2)
                if (can_hold := self._ask_highs(assumed, seconds)) is not None:
                    return None if can_hold else list(assumed)

    def conflict_by_counting(self, assumed: Sequence[int]) -> list[int] | None:
        """Some of these that cannot all hold even in fractions, if there are any."""
        if self._expired():
            raise StoppedError
        return self._linear.refute(assumed) if self._linear else None

    def _ask_highs(self, assumed: Sequence[int], seconds: float) -> bool | None:
        started = time.process_time()
        can_hold = self._linear.can_hold(assumed, seconds) if self._linear else None
        self.work += _SLICES_PER_MIP_SECOND * (time.process_time() - started)
        self._favours_highs = can_hold is not None
        return can_hold

    def _spend(self, work: int) -> None:
        self.work += work
        if self.work > self.most_work or self._expired():
            raise StoppedError

    @cached_property
    def _sat(self) -> tuple[Solver, list[int]]:
        with self._driver.until_stopped(), self._driver.memory.enforced():
            lower_plainly(self._driver, module := self._module.clone())
            problem = Problem(module)
            return incremental_solver(problem), [cell.literals[0] for cell in problem.cells]

    @cached_property
    def _linear(self) -> Assumer | None:
        plain = self._driver.plain("--mip -O0 -S0 -identical-cse")
        most = _MOST_NONZEROS if self._size.is_tight else _MOST_LOOSE_NONZEROS
        if self._size.nonzeros > most or not plain.target.is_installed():
            return None
        from eprime_backends.lp.precision import Magnitudes
        from eprime_backends.lp.program import Program
        from eprime_solvers.mip.assuming import Assumer

        with self._driver.until_stopped(), self._driver.memory.enforced():
            plain.lower(module := self._module.clone())
            program = Program(module)
        return Assumer(program, self._expired) if Magnitudes.of(program).allow_search else None

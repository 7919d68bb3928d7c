"""The back ends for mixed-integer programs, which HiGHS solves in process."""

from __future__ import annotations

import time
from collections.abc import Generator, Iterator
from contextlib import closing
from dataclasses import dataclass
from importlib.util import find_spec

from xdsl.dialects.builtin import ModuleOp

from eprime_backends.lp.format import LpFormat
from eprime_backends.lp.precision import Magnitudes
from eprime_backends.lp.program import Program, Reading
from eprime_backends.lp.text import column_names
from eprime_dialects.support.errors import SolverError
from eprime_solvers.mip.options import settings_for
from eprime_solvers.mip.saved_output import read_point, says_infeasible
from eprime_solvers.protocol import Answer, Backend, Outcome, Request


@dataclass(frozen=True)
class MipBackend(LpFormat, Backend):
    """Where floating point cannot be trusted it proves nothing, and sets `Outcome.doubt`."""

    name = "mip"
    keeps_input = False
    takes_hint = takes_news = takes_threads = True

    seed: int = 0

    def is_installed(self) -> bool:
        return find_spec("highspy") is not None

    def solve(
        self, module: ModuleOp, request: Request, outcome: Outcome
    ) -> Generator[Answer, None, None]:
        if not self.is_installed():
            raise SolverError(
                "the solver HiGHS was not found. Install it with: pip install highspy"
            )
        settings = settings_for(self.seed, request.threads, request.solver_options)
        program = self.translated(module, Program)
        outcome.statistics.update(self.sizes(module))
        self.forget_translation()
        magnitudes, optimises = Magnitudes.of(program), bool(program.reading.levels)
        doubt = magnitudes.doubt
        if doubt and not (magnitudes.allow_search and (optimises or request.solutions == 1)):
            outcome.doubt = doubt
            return
        from eprime_solvers.mip.listing import Lister
        from eprime_solvers.mip.matrix import Matrix
        from eprime_solvers.mip.optimising import Optimiser
        from eprime_solvers.mip.session import Session, run_session

        def search(session: Session) -> bool:
            arguments = Matrix(program), settings, session, doubt
            if optimises:
                return Optimiser(*arguments).run(request.hint)
            return Lister(*arguments).run(request.hint, request.solutions)

        started, count = time.monotonic(), 0
        with closing(run_session(search, request, outcome)) as answers:
            for answer in answers:
                count += 1
                yield answer
        outcome.statistics["SolverSolveTime"] = round(time.monotonic() - started, 6)
        has_enough = not optimises and count == request.solutions
        outcome.timed_out = not (outcome.complete or outcome.doubt or has_enough)

    def symbols(self, module: ModuleOp) -> dict[str, object]:
        program = self.translated(module, Program)
        is_trusted = Magnitudes.of(program).doubt is None
        return {"columns": column_names(program), **program.reading._asdict(), "exact": is_trusted}

    def read_output(
        self, symbols: dict[str, object], text: str, outcome: Outcome
    ) -> Iterator[Answer]:
        """No solution counts as optimal, as solvers by default say that within a gap."""
        if says_infeasible(text):
            outcome.complete = bool(symbols["exact"])
        elif text.strip():
            names = symbols["columns"]
            if not isinstance(names, list):
                raise TypeError("the columns are not a list")
            return iter([Reading.from_json(symbols).answer(read_point(text, names))])
        return iter(())


@dataclass(frozen=True)
class MpsBackend(MipBackend):
    name = "mps"
    suffix = ".mps"

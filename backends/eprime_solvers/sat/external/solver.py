"""A program as a SAT solver that takes more clauses: it starts afresh on a file for each call."""

from __future__ import annotations

import os
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from typing import IO, cast

from eprime_backends.common.files import scratch_folder
from eprime_backends.emitter import GaveUp
from eprime_backends.sat.dimacs import clause_text, clause_texts, hard_text
from eprime_backends.sat.problem import Model, Problem
from eprime_dialects.sat import FALSE
from eprime_dialects.support.errors import SolverError, UsageError
from eprime_solvers.common.hints import NO_SOLUTION, trial_request
from eprime_solvers.protocol import Outcome, Request
from eprime_solvers.sat.external.program import Program, run
from eprime_solvers.sat.hints import literals_for
from eprime_solvers.sat.replies import model_of
from eprime_solvers.sat.search import Solver

_HEADER_WIDTH = 40
_FORMS = {
    "cnf": ("p cnf {} {}\n", ""),
    "wcnf": ("", "h "),
    "classic-wcnf": ("p wcnf {} {} 1\n", "1 "),
}
"""The header, and the mark of each clause. For a MaxSAT solver, every clause is a hard one."""


@contextmanager
def scratch_file(path: str, mode: str) -> Iterator[IO[str]]:
    try:
        with open(path, mode, encoding="ascii", newline="\n") as stream:
            yield stream
    except OSError as error:
        raise UsageError(f"cannot write {path}: {error.strerror or error}") from None


class Watched:
    """Writes to a stream, and raises `GaveUp` once the request has expired."""

    def __init__(self, stream: IO[str], request: Request) -> None:
        self._stream = stream
        self._request = request

    @staticmethod
    def stream(stream: IO[str], request: Request) -> IO[str]:
        return cast(IO[str], Watched(stream, request))

    def write(self, text: str) -> int:
        if self._request.expired():
            raise GaveUp
        return self._stream.write(text)

    def writelines(self, texts: Iterator[str]) -> None:
        for text in texts:
            self.write(text)


class ExternalSolver(Solver):
    """The problem is written once. Each call rewrites only the header, and the added clauses."""

    def __init__(
        self,
        program: Program,
        problem: Problem,
        request: Request,
        outcome: Outcome,
        form: str = "cnf",
    ) -> None:
        self._header, self._mark = _FORMS[form]
        self.variables = problem.variables
        self._program = program
        self._problem = problem
        self._request = request
        self._outcome = outcome
        self._added: list[int] = []
        self._end = 0
        pairs = zip(problem.cells, request.hint or (), strict=False)
        hinted = [literals_for(cell, value) for cell, value in pairs if value is not None]
        self._hinted = [
            literal for literals in hinted if FALSE not in literals for literal in literals
        ]
        """The first call begins by assuming these."""
        self._cleanup = ExitStack()
        name = "problem.wcnf" if program.maxsat else "problem.cnf"
        self._path = os.path.join(self._cleanup.enter_context(scratch_folder()), name)

    def add(self, clause: Sequence[int]) -> None:
        self._added += (*clause, 0)

    def solve(self, assumptions: Sequence[int] = ()) -> Model | None:
        hinted, self._hinted = self._hinted, []
        if hinted:
            with suppress(GaveUp):
                model = self._solve([*assumptions, *hinted], trial_request(self._request))
                if model is not None:
                    return model
            if not (assumptions or self._request.expired()):
                self._request.warn(NO_SOLUTION)
        return self._solve(assumptions, self._request)

    def _solve(self, assumptions: Sequence[int], request: Request) -> Model | None:
        reply = run(self._program, self.file(assumptions), request, self._outcome)
        if reply.status == "unsat":
            return None
        if not reply.assignments:
            raise GaveUp
        model = model_of(reply.assignments[-1], self.variables)
        self._check_added(model)
        return model

    def file(self, assumptions: Sequence[int] = ()) -> str:
        """Bring the solver's input up to date, and return its path. May raise `GaveUp`."""
        extra = [*self._added, *[word for each in assumptions for word in (each, 0)]]
        with scratch_file(self._path, "r+" if self._end else "w") as stream:
            output = Watched(stream, self._request)
            # The header is always of one length: a comment takes up the slack.
            header = self._header.format(self.variables, self._problem.clauses + extra.count(0))
            output.write("c".ljust(_HEADER_WIDTH - len(header) - 1) + "\n" + header)
            if not self._end:
                output.writelines(map(self._marked, clause_texts(self._problem)))
                self._end = stream.tell()
            stream.seek(self._end)
            output.write(self._marked(clause_text(extra)))
            stream.truncate()
        return self._path

    def close(self) -> None:
        self._cleanup.close()

    def _marked(self, text: str) -> str:
        return hard_text(text, self._mark) if self._mark else text

    def _check_added(self, model: Model) -> None:
        """A solver that ignored a blocking clause would otherwise be called for ever."""
        satisfied = False
        for literal in self._added:
            if not literal and not satisfied:
                raise SolverError("the solver's solution does not satisfy the clauses")
            satisfied = bool(literal) and (satisfied or model[abs(literal) - 1] == literal)

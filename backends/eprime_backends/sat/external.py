"""SAT solvers that are programs of their own, and start afresh on a file for each call."""

from __future__ import annotations

import os
import signal
import sys
from collections.abc import Generator, Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from typing import IO, NamedTuple

from eprime_backends.common.files import scratch_folder
from eprime_backends.common.optimise import GaveUp
from eprime_backends.common.process import SolverProcess
from eprime_backends.protocol import Answer, Outcome, Request
from eprime_backends.sat.dimacs import clause_text, clause_texts, hard_text
from eprime_backends.sat.problem import Model, Problem
from eprime_backends.sat.replies import Reply, completions, model_of
from eprime_backends.sat.search import Solver, results
from eprime_dialects.errors import SolverError, UsageError

_HEADER_WIDTH = 40
_NORMAL_ENDS = (0, 10, 20, 30)
_TIME_LIMIT_ENDS = [-getattr(signal, name, 999) for name in ("SIGXCPU", "SIGALRM")]


class Program(NamedTuple):
    """How to call a solver: the words before the file, and those after it."""

    before: Sequence[str]
    after: Sequence[str] = ()
    result_file: bool = False
    """It writes its answer to a file whose name comes last."""
    lists_all: bool = False
    """It lists every model there, and gives no verdict."""
    maxsat: bool = False


def program_of(family: str, binary: str, seed: int, options: Sequence[str]) -> Program:
    words = [binary]
    if seed and family in ("minisat", "glucose"):
        words.append(f"-rnd-seed={seed}")
    elif seed and not family.endswith("_all"):
        words.append(f"--seed={seed}")
    after = ["-model"] if family == "glucose" else []
    return Program([*words, *options], after, "minisat" in family, family.endswith("_all"))


def python_sat_program(family: str, seed: int, request: Request) -> Program:
    """python-sat's Kissat and Lingeling cannot be stopped, except by ending their process."""
    if seed:
        request.warn(f"python-sat's {family} takes no seed.")
    script = os.path.join(os.path.dirname(__file__), "one_shot.py")
    return Program([sys.executable, "-P", script, family])


@contextmanager
def scratch_file(path: str, mode: str) -> Iterator[IO[str]]:
    try:
        with open(path, mode, encoding="ascii", newline="\n") as stream:
            yield stream
    except OSError as error:
        raise UsageError(f"cannot write {path}: {error.strerror or error}") from None


def run(program: Program, path: str, request: Request, outcome: Outcome) -> Reply:
    """Run a solver on a file in a scratch folder. The reply has a status: "listed" for a list."""
    result = path + ".result"
    with suppress(FileNotFoundError):
        os.unlink(result)
    command = [*program.before, path, *program.after, *[result] * program.result_file]
    reply = Reply(program.maxsat)
    with SolverProcess(command, request, scratch=[os.path.dirname(path)]) as solver:
        reply.read(solver.lines())
        code = solver.wait()
        has_result = program.result_file and os.path.exists(result)
        if has_result:
            with open(result, errors="replace") as lines:
                reply.read((line for line in lines if line.endswith(("\n", " 0"))), bare=True)
        for name, count in reply.counts.items():
            outcome.statistics[name] = int(outcome.statistics.get(name, 0)) + count
        is_decided = reply.status == "unsat" or (reply.status and reply.assignments)
        was_cut_short = solver.stopped or code in _TIME_LIMIT_ENDS
        if was_cut_short and (program.lists_all or not is_decided):
            reply.status = "unknown"
        elif program.lists_all and reply.status != "unknown":
            if not has_result or code not in _NORMAL_ENDS:
                raise solver.failure()
            reply.status = "listed"
        elif reply.status is None:
            raise solver.failure()
        elif not is_decided and reply.status != "unknown":
            raise solver.failure("found a solution, but did not print it")
    return reply


class ExternalSolver(Solver):
    """The problem is written once. Each call rewrites only the header, and the added clauses."""

    def __init__(
        self, program: Program, problem: Problem, request: Request, outcome: Outcome
    ) -> None:
        self.variables = problem.variables
        self._program = program
        self._problem = problem
        self._request = request
        self._outcome = outcome
        self._added: list[int] = []
        self._end = 0
        self._cleanup = ExitStack()
        name = "problem.wcnf" if program.maxsat else "problem.cnf"
        self._path = os.path.join(self._cleanup.enter_context(scratch_folder()), name)

    def add(self, clause: Sequence[int]) -> None:
        self._added += (*clause, 0)

    def solve(self, assumptions: Sequence[int] = ()) -> Model | None:
        reply = self.run(assumptions)
        if reply.status == "unsat":
            return None
        if not reply.assignments:
            raise GaveUp
        model = model_of(reply.assignments[-1], self.variables)
        self._check_added(model)
        return model

    def run(self, assumptions: Sequence[int] = ()) -> Reply:
        if self._request.expired():
            raise GaveUp
        self._write([*self._added, *[word for each in assumptions for word in (each, 0)]])
        return run(self._program, self._path, self._request, self._outcome)

    def close(self) -> None:
        self._cleanup.close()

    def _write(self, extra: list[int]) -> None:
        with scratch_file(self._path, "r+" if self._end else "w") as stream:
            stream.write(self._header(self._problem.clauses + extra.count(0)))
            if not self._end:
                for text in clause_texts(self._problem):
                    stream.write(self._marked(text))
                self._end = stream.tell()
            stream.seek(self._end)
            stream.write(self._marked(clause_text(extra)))
            stream.truncate()

    def _header(self, clauses: int) -> str:
        """Always of one length: a comment takes up the slack."""
        header = f"\np cnf {self.variables} {clauses}\n"
        return "c".ljust(_HEADER_WIDTH - len(header)) + header

    def _marked(self, text: str) -> str:
        return text

    def _check_added(self, model: Model) -> None:
        """A solver that ignored a blocking clause would otherwise be called for ever."""
        satisfied = False
        for literal in self._added:
            if not literal and not satisfied:
                raise SolverError("the solver's solution does not satisfy the clauses")
            satisfied = bool(literal) and (satisfied or model[abs(literal) - 1] == literal)


def list_all(
    solver: ExternalSolver, problem: Problem, request: Request, outcome: Outcome
) -> Generator[Answer, None, None]:
    """The answers among the models that an all-solutions solver lists in one run."""
    try:
        reply = solver.run()
    except GaveUp:
        outcome.timed_out = True
        return
    models = (model for each in reply.assignments for model in completions(each, problem))
    for count, answer in enumerate(results(problem, models), 1):
        yield answer
        if count == request.solutions and not problem.objectives:
            return
        if request.expired():
            outcome.timed_out = True
            return
    outcome.complete = reply.status == "listed"
    outcome.timed_out = not outcome.complete


class HardClausesSolver(ExternalSolver):
    """A MaxSAT solver in the role of a SAT solver: every clause is hard."""

    classic = False

    def _header(self, clauses: int) -> str:
        header = f"\np wcnf {self.variables} {clauses} 1\n" if self.classic else "\n"
        return "c".ljust(_HEADER_WIDTH - len(header)) + header

    def _marked(self, text: str) -> str:
        return hard_text(text, "1 " if self.classic else "h ")

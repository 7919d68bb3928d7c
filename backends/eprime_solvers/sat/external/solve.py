"""The answers to a request, from a SAT or MaxSAT program."""

from __future__ import annotations

import os
from array import array
from collections.abc import Generator, Iterator
from contextlib import closing

from eprime_backends.common.files import scratch_folder
from eprime_backends.emitter import GaveUp
from eprime_backends.sat.dimacs import write_wcnf
from eprime_backends.sat.problem import Problem
from eprime_dialects.sat import FALSE, TRUE
from eprime_solvers.processes.process import require_binary
from eprime_solvers.protocol import Answer, Outcome, Request
from eprime_solvers.sat.external.program import Program, program_of, python_sat_program, run
from eprime_solvers.sat.external.solver import ExternalSolver, Watched, scratch_file
from eprime_solvers.sat.replies import completions, model_of
from eprime_solvers.sat.search import results, search
from eprime_solvers.sat.solver_options import absorb_options


def solve_cnf(
    family: str,
    binary: str | None,
    seed: int,
    strategy: str,
    problem: Problem,
    request: Request,
    outcome: Outcome,
) -> Generator[Answer, None, None]:
    """Without a `binary`, python-sat's solver of that family is run as a program."""
    if binary:
        program = program_of(family, binary, seed, request.solver_options)
    else:
        request, seed = absorb_options(request, seed)
        program = python_sat_program(family, seed, request)
    if (decided := _decided(problem, outcome)) is not None:
        yield from decided
        return
    with closing(ExternalSolver(program, problem, request, outcome)) as solver:
        if program.lists_all:
            yield from _list_all(program, solver, problem, request, outcome)
        else:
            yield from search(solver, problem, strategy, request, outcome)


def solve_wcnf(
    name: str, classic: bool, problem: Problem, request: Request, outcome: Outcome
) -> Generator[Answer, None, None]:
    binary = require_binary(name, advice="Leave -satsolver-bin out to use the embedded solver.")
    # python-sat's own script prints no solution unless it is asked to.
    verbose = ["-vv"] if os.path.basename(binary) == "rc2.py" else []
    program = Program([binary, *verbose, *request.solver_options], maxsat=True)
    if (decided := _decided(problem, outcome)) is not None:
        yield from decided
    elif not problem.objectives:
        form = "classic-wcnf" if classic else "wcnf"
        with closing(ExternalSolver(program, problem, request, outcome, form)) as solver:
            yield from search(solver, problem, "bisect", request, outcome)
    else:
        with scratch_folder() as folder:
            path = os.path.join(folder, "problem.wcnf")
            try:
                with scratch_file(path, "w") as stream:
                    write_wcnf(problem, Watched.stream(stream, request), classic)
            except GaveUp:
                outcome.timed_out = True
                return
            reply = run(program, path, request, outcome)
        outcome.complete = reply.status in ("optimal", "unsat")
        outcome.timed_out = not outcome.complete
        yield from results(problem, (model_of(x, problem.variables) for x in reply.assignments))


def _decided(problem: Problem, outcome: Outcome) -> list[Answer] | None:
    """The answers if the passes have left nothing to solve, which makes some solvers crash."""
    if not any(map(_has_false_clause, problem.chunks())):
        if problem.variables > TRUE:
            return None
        answers = [problem.answer([TRUE])]
    else:
        answers = []
    outcome.statistics.setdefault("SolverNodes", 0)
    outcome.complete = True
    return answers


def _has_false_clause(chunk: array[int]) -> bool:
    data, size = bytes(chunk.itemsize) + chunk.tobytes(), chunk.itemsize
    for clause in ((0, 0), (0, FALSE, 0)):
        pattern = array(chunk.typecode, clause).tobytes()
        at = data.find(pattern)
        while at > 0 and at % size:
            at = data.find(pattern, at + 1)
        if at >= 0:
            return True
    return False


def _list_all(
    program: Program, solver: ExternalSolver, problem: Problem, request: Request, outcome: Outcome
) -> Iterator[Answer]:
    """The answers among the models that an all-solutions solver lists in one run."""
    from eprime_solvers.sat.external.listing import listed_assignments

    if request.hint:
        request.warn("A solver that lists all solutions cannot use the hint.")

    def models(assignments: Iterator[list[int]]) -> Iterator[list[int]]:
        for assignment in assignments:
            for model in completions(assignment, problem):
                if request.expired():
                    raise GaveUp
                yield model

    try:
        with closing(listed_assignments(program, solver.file(), request, outcome)) as listed:
            for count, answer in enumerate(results(problem, models(listed)), 1):
                yield answer
                if count == request.solutions and not problem.objectives:
                    return
    except GaveUp:
        outcome.timed_out = True

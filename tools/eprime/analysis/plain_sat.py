"""The plainest way from any dialect to clauses, for the tools that ask questions about IR."""

from __future__ import annotations

from pysat.solvers import Solver
from xdsl.dialects.builtin import ModuleOp

from eprime.compile.driver import Driver
from eprime_backends.sat.problem import Problem
from eprime_dialects.cnf.clauses import each_clause
from eprime_solvers.protocol import Backend


def lower_plainly(driver: Driver, module: ModuleOp) -> Backend:
    """Encode an instance with no reformulation, and return the back end that solves it."""
    plain = driver.plain("-sat -no-cse -S0 -sat-polarity")
    plain.lower(module)
    return plain.target


def incremental_solver(problem: Problem) -> Solver:
    """A python-sat solver that holds the problem's clauses."""
    solver = Solver(name="glucose4")
    solver.add_clause([problem.variables, -problem.variables])  # declares them all
    for chunk in problem.chunks():
        solver.append_formula(each_clause(chunk))
    return solver

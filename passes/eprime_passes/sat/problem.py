"""The `sat.problem` op, which counts the variables, as patterns read and update it."""

from __future__ import annotations

from xdsl.ir import Operation
from xdsl.pattern_rewriter import PatternRewriter

from eprime_dialects import sat
from eprime_dialects.cnf.clauses import Cnf


def problem_of(op: Operation) -> sat.ProblemOp:
    problem = op.parent.first_op if op.parent else None
    assert isinstance(problem, sat.ProblemOp)
    return problem


def declare_variables(problem: sat.ProblemOp, cnf: Cnf, rewriter: PatternRewriter) -> None:
    """Record the variables that a pattern has taken from `cnf`."""
    if cnf.variables != problem.variables.data:
        problem.set_field("variables", cnf.variables)
        rewriter.notify_op_modified(problem)

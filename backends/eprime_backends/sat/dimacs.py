"""The DIMACS CNF and WCNF formats."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from math import gcd
from operator import itemgetter
from typing import IO

from eprime_backends.sat.problem import Problem
from eprime_dialects.support.bulk import is_worth_numpy
from eprime_dialects.support.errors import UnsupportedError

_USES_PER_WORD = 10
"""With this many literals for each variable, looking their text up beats formatting it."""
_LARGEST_TOTAL_WEIGHT = 2**63 - 2


def clause_text(literals: Sequence[int]) -> str:
    """A line for each of the clauses, which are ended by 0."""
    # Formatting bytes is a fifth quicker than formatting a string.
    text = (b"\n" + b"%d " * len(literals) % tuple(literals)).replace(b" 0 ", b" 0\n")
    while b"\n0 " in text:  # an empty clause
        text = text.replace(b"\n0 ", b"\n0\n")
    return text[1:].decode("ascii")


def clause_texts(problem: Problem) -> Iterator[str]:
    """The lines of all clauses, many at a time."""
    count = problem.variables
    if problem.length > count and is_worth_numpy(problem.length):
        from eprime_backends.sat.bulk_text import bulk_texts

        return bulk_texts(problem.chunks(), count)
    if problem.length < _USES_PER_WORD * count:
        return map(clause_text, problem.chunks())
    # Index -k counts from the end, where it finds the text of literal -k.
    words = ["0\n", *[f"{x} " for x in range(1, count + 1)], *[f"{x} " for x in range(-count, 0)]]
    return ("".join(itemgetter(*chunk)(words)) for chunk in problem.chunks())


def hard_text(text: str, mark: str) -> str:
    """The lines of clauses, each with the mark of a hard clause in front."""
    return text and mark + text[:-1].replace("\n", "\n" + mark) + "\n"


def write_cnf(problem: Problem, output: IO[str]) -> dict[str, int]:
    output.write(f"p cnf {problem.variables} {problem.clauses}\n")
    for text in clause_texts(problem):
        output.write(text)
    return problem.sizes()


def penalties(problem: Problem, reduced: bool = False) -> dict[int, int]:
    """What each literal costs when true. A level outweighs all the later ones together.

    If `reduced`, the weights of each level are divided by their common factor.
    """
    weights: dict[int, int] = {}
    scale = 1
    for objective in reversed(problem.objectives):
        cost = objective.cost
        factor = (reduced and gcd(*cost.weights)) or 1
        for weight, literal in zip(cost.weights, cost.literals, strict=True):
            weights[literal] = weights.get(literal, 0) + scale * weight // factor
        scale *= sum(cost.weights) // factor + 1
    return weights


def write_wcnf(problem: Problem, output: IO[str], classic: bool) -> dict[str, int]:
    """The `classic` dialect has a header, and marks hard clauses by a weight above all others."""
    soft = penalties(problem)
    if sum(soft.values()) > _LARGEST_TOTAL_WEIGHT:
        soft = penalties(problem, reduced=True)
    total = sum(soft.values())
    if total > _LARGEST_TOTAL_WEIGHT:
        raise UnsupportedError(
            f"the weights of the objective add up to {total}, and WCNF allows only 63 bits",
            hint="use -sat, or the embedded MaxSAT solver",
        )
    clauses = problem.clauses + len(soft)
    if classic:
        output.write(f"p wcnf {problem.variables} {clauses} {total + 1}\n")
    hard = f"{total + 1} " if classic else "h "
    for text in clause_texts(problem):
        output.write(hard_text(text, hard))
    output.write("".join([f"{weight} {-literal} 0\n" for literal, weight in soft.items()]))
    return {"SATVars": problem.variables, "SATClauses": clauses}

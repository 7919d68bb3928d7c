"""Reading what SAT and MaxSAT solvers print."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from itertools import product

from eprime_backends.sat.problem import Model, Reading
from eprime_dialects.sat import FALSE
from eprime_dialects.support.errors import SolverError
from eprime_solvers.protocol import Answer, Outcome
from eprime_solvers.sat.search import results

_STATUSES = {
    "SAT": "sat",
    "SATISFIABLE": "sat",
    "OPTIMUM FOUND": "optimal",
    "UNSAT": "unsat",
    "UNSATISFIABLE": "unsat",
    "UNKNOWN": "unknown",
    "c UNKNOWN": "unknown",
    "c s UNKNOWN": "unknown",
    "INDET": "unknown",
    "INDETERMINATE": "unknown",
}
_COUNTS = {"decisions": "SolverNodes", "conflicts": "SolverFailures"}
_COUNT = re.compile(r"(?:c )?\s*(decisions|conflicts)\s*:\s*([0-9]{1,18})\b")
_LITERALS = re.compile(r"(?:-?[0-9]+\s+)*0")


class Reply:
    """One run's output, in the competitions' format or as MiniSat's result file.

    A MaxSAT solver may leave out the 0 after its literals, or print a string of bits instead.
    """

    def __init__(self, maxsat: bool = False) -> None:
        self.status: str | None = None
        """One of sat, optimal, unsat and unknown, if it gave any."""
        self.counts: dict[str, int] = {}
        self.assignments: list[list[int]] = []
        self._maxsat = maxsat
        self._words: list[str] = []

    def read(self, lines: Iterable[str], *, bare: bool = False) -> None:
        """With `bare`, a line of nothing but literals and a 0 is an assignment too."""
        for line in map(str.strip, lines):
            if line[:2] in ("v ", "v\t", "v"):
                self._read_values(line.split()[1:])
            elif status := _STATUSES.get(line.removeprefix("s ").strip()):
                self.status = status
            elif line.startswith("o "):
                self._end_assignment()
            elif count := _COUNT.match(line):
                self.counts[_COUNTS[count[1]]] = int(count[2])
            elif bare and _LITERALS.fullmatch(line):
                self._read_values(line.split())
        self._end_assignment()

    def _read_values(self, words: list[str]) -> None:
        if self._maxsat and words and _starts_assignment(words[0]):
            self._end_assignment()
        self._words += words
        if words[-1:] == ["0"]:
            self._keep(self._words[:-1])

    def _end_assignment(self) -> None:
        if self._maxsat and len(self._words) == 1 and not self._words[0].strip("01"):
            bits = enumerate(self._words[0], 1)
            self._keep([str(variable if bit == "1" else -variable) for variable, bit in bits])
        elif self._maxsat and self._words:
            self._keep(self._words)

    def _keep(self, words: list[str]) -> None:
        self._words = []
        try:
            self.assignments.append(list(map(int, words)))
        except ValueError:
            raise SolverError("the solver printed a solution that cannot be read") from None


def listed_assignment(line: str) -> list[int] | None:
    """The literals of a line in a list of models. None if it is something else, or cut short."""
    if not (line.endswith(("\n", " 0")) and _LITERALS.fullmatch(line.strip())):
        return None
    return list(map(int, line.split()[:-1]))


def _starts_assignment(word: str) -> bool:
    """Variable 1 is true, so both styles start with 1; no variable's number has 11 digits."""
    return word == "1" or (len(word) > 10 and word[0] == "1")


def model_of(assignment: Iterable[int], variables: int) -> Model:
    """The model with these literals, in which every other variable is false."""
    model = list(range(-1, -variables - 1, -1))
    for literal in assignment:
        if not 0 < abs(literal) <= variables:
            raise SolverError(f"the solver's solution has the literal {literal}, unknown to us")
        model[abs(literal) - 1] = literal
    if model[0] == FALSE:
        raise SolverError("the solver's solution does not satisfy the clauses")
    return model


def completions(assignment: list[int], reading: Reading) -> Iterator[Model]:
    """An all-solutions solver leaves out variables that can take either value."""
    model = model_of(assignment, reading.variables)
    free = sorted(set(map(abs, reading.key.literals)).difference(map(abs, assignment)))
    for literals in product(*[(-variable, variable) for variable in free]):
        for literal in literals:
            model[abs(literal) - 1] = literal
        yield model


def read_saved(
    reading: Reading, text: str, outcome: Outcome, *, maxsat: bool = False
) -> Iterator[Answer]:
    """The solutions in the saved output of a solver."""
    reply = Reply(maxsat)
    reply.read(text.splitlines(), bare=True)
    outcome.statistics.update(reply.counts)
    if not reply.assignments and reply.status not in ("unsat", "unknown"):
        what = "no whole solution" if reply.status else "no answer"
        raise SolverError(f"the solver's output holds {what}")
    if reply.status == "unsat":
        outcome.complete = True
    elif reply.status == "optimal":
        outcome.complete = bool(reading.objectives)
    outcome.timed_out = reply.status == "unknown"
    models = (model_of(each, reading.variables) for each in reply.assignments)
    return results(reading, models)

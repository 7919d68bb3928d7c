"""Unit propagation over the clauses and AMO ops of a problem, within a count of steps."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Sequence

from eprime_dialects import sat
from eprime_dialects.cnf.clauses import each_clause
from eprime_dialects.sat import TRUE
from eprime_dialects.support.base import Op

_ROOT_STEPS_PER_LITERAL = 4


class Prober:
    """All that it derives follows from clauses and AMO ops alone, never from a sum."""

    def __init__(self, ops: Iterable[Op]) -> None:
        self.implications: dict[int, list[int]] = defaultdict(list)
        """What each literal implies by a binary clause."""
        self.amos: dict[int, list[int]] = defaultdict(list)
        """The numbers of the AMO ops that hold each literal."""
        self.steps = 0
        self._members: list[Sequence[int]] = []
        self._shortened: dict[int, list[Sequence[int]]] = defaultdict(list)
        self._units = [TRUE]
        self._true: set[int] = set()
        length = 0
        for op in ops:
            if type(op) is sat.ClausesOp:
                for clause in each_clause(op.literals.data):
                    self._add_clause(clause)
            elif type(op) is sat.AmoOp:
                self._add_amo(op.literals.data, op.exact.data)
            else:
                continue
            length += len(op.literals.data)
        self._propagate(self._units, _ROOT_STEPS_PER_LITERAL * length + 100)
        self.steps = 0

    def is_fixed(self, literal: int) -> bool:
        return literal in self._true or -literal in self._true

    def probe(self, literals: Iterable[int], allowance: int) -> tuple[bool, list[int]]:
        """Whether the literals lead to a conflict; and the consequences that were found."""
        conflict, trail = self._propagate(literals, allowance)
        self._true.difference_update(trail)
        return conflict, trail

    def _add_clause(self, clause: Sequence[int]) -> None:
        if len(clause) == 1:
            self._units.append(clause[0])
        elif len(clause) == 2:
            a, b = clause
            self.implications[-a].append(b)
            self.implications[-b].append(a)
        else:
            for literal in clause:
                self._shortened[-literal].append(clause)

    def _add_amo(self, literals: Sequence[int], exact: bool) -> None:
        for literal in literals:
            self.amos[literal].append(len(self._members))
        self._members.append(literals)
        if exact:
            self._add_clause(literals)

    def _propagate(self, literals: Iterable[int], allowance: int) -> tuple[bool, list[int]]:
        """Breadth first. Lists of consequences longer than the steps left are skipped."""
        true = self._true
        trail: list[int] = []
        left = allowance
        found: Iterable[int] = literals
        done = 0
        while True:
            for literal in found:
                if -literal in true:
                    self.steps += allowance - left
                    return True, trail
                if literal not in true:
                    true.add(literal)
                    trail.append(literal)
            if done == len(trail) or left <= 0:
                self.steps += allowance - left
                return False, trail
            found, cost = self._consequences(trail[done], left - 1)
            left -= cost + 1
            done += 1

    def _consequences(self, literal: int, allowance: int) -> tuple[list[int], int]:
        direct = self.implications.get(literal, ())
        found = list(direct) if len(direct) <= allowance else []
        for number in self.amos.get(literal, ()):
            members = self._members[number]
            if len(found) + len(members) <= allowance:
                found += [-other for other in members if other != literal]
        cost = len(found)
        clauses = self._shortened.get(literal, ())
        if cost + len(clauses) <= allowance:
            true = self._true
            for clause in clauses:
                cost += 1 + (len(clause) >> 3)
                open_literal = 0
                for other in clause:
                    if -other not in true:
                        if open_literal:
                            break
                        open_literal = other
                else:
                    found.append(open_literal or -literal)
        return found, cost

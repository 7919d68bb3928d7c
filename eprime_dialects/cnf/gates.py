"""Logic gates. Each output is equivalent to its function.

Here and in the `sat` passes, a function `post_...` states a constraint C under two
literals: `when` implies C, and `unless` implies that C is false. A constraint that simply holds
has `TRUE` and `FALSE`, a half-reified one b and `FALSE`, a reified one b and not b.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from eprime_dialects.cnf.clauses import SPILL_AT, Cnf, negated
from eprime_dialects.sat import FALSE, TRUE


class _NoMemory(dict[tuple[int, ...], int]):
    def __setitem__(self, inputs: tuple[int, ...], output: int) -> None:
        pass


class Gates:
    """With `share`, a gate that is asked for again has the same output and no new clause."""

    def __init__(self, cnf: Cnf, share: bool = True) -> None:
        memory = dict[tuple[int, ...], int] if share else _NoMemory
        self.cnf = cnf
        self._disjunctions = memory()
        self._parities = memory()
        self._majorities = memory()

    def any_of(self, literals: Iterable[int]) -> int:
        inputs = tuple(sorted({*literals} - {FALSE}))
        if TRUE in inputs:
            return TRUE
        if len(inputs) < 2:
            return inputs[0] if inputs else FALSE
        output = self._disjunctions.get(inputs)
        if output is None:
            output = self._disjunctions[inputs] = self.cnf.fresh()
            self.post_any(inputs, output, -output)
        return output

    def all_of(self, literals: Iterable[int]) -> int:
        return -self.any_of(negated(literals))

    def post_any(self, literals: Sequence[int], when: int = TRUE, unless: int = FALSE) -> None:
        """Some literal is true."""
        self._post_gate(literals, 1, when, unless)

    def post_all(self, literals: Sequence[int], when: int = TRUE, unless: int = FALSE) -> None:
        """Every literal is true."""
        self._post_gate(literals, -1, unless, when)

    def _post_gate(self, literals: Sequence[int], sign: int, when: int, unless: int) -> None:
        """Some literal times the sign is true. Most clauses of most models are made here."""
        cnf = self.cnf
        if unless == TRUE or TRUE in literals or FALSE in literals:
            cnf.add(-when, *[sign * literal for literal in literals])
            for literal in literals:
                cnf.add(-unless, -sign * literal)
            return
        pending = cnf.pending
        if when != FALSE:
            if when != TRUE:
                pending.append(-when)
            for literal in literals:
                pending.append(sign * literal)
            pending.append(0)
        if unless != FALSE:
            for literal in literals:
                pending += (-unless, -sign * literal, 0)
        if len(pending) > SPILL_AT:
            cnf.spill()

    def post_same(self, a: int, b: int, when: int = TRUE, unless: int = FALSE) -> None:
        """Two literals are both true or both false."""
        add = self.cnf.add
        if a != b:
            add(-when, -a, b)
            add(-when, a, -b)
        if unless != FALSE:
            add(-unless, a, b)
            add(-unless, -a, -b)

    def xor(self, a: int, b: int) -> int:
        sign = 1 if (a > 0) == (b > 0) else -1
        a, b = sorted((abs(a), abs(b)))
        if a == b:
            return sign * FALSE
        if a == TRUE:
            return sign * -b
        output = self._parities.get((a, b))
        if output is None:
            output = self._parities[a, b] = self.cnf.fresh()
            self.post_same(a, -b, output, -output)
        return sign * output

    def majority(self, a: int, b: int, c: int) -> int:
        a, b, c = inputs = tuple(sorted((a, b, c), key=abs))
        if abs(a) == TRUE:
            return self.any_of((b, c)) if a == TRUE else self.all_of((b, c))
        if a == b or b == c:
            return b
        if a == -b or b == -c:
            return c if a == -b else a
        m = self._majorities.get(inputs)
        if m is None:
            m = self._majorities[inputs] = self.cnf.fresh()
            self.cnf.extend((-a, -b, m, 0, -a, -c, m, 0, -b, -c, m, 0))
            self.cnf.extend((a, b, -m, 0, a, c, -m, 0, b, c, -m, 0))
        return m

    def full_adder(self, a: int, b: int, c: int) -> tuple[int, int]:
        """The sum bit and the carry of three bits."""
        a, b, c = inputs = tuple(sorted((a, b, c), key=abs))
        carry = self.majority(a, b, c)
        if not TRUE < abs(a) < abs(b) < abs(c):
            if abs(b) == abs(c):
                a, c = c, a
            return self.xor(self.xor(a, b), c), carry
        s = self._parities.get(inputs)
        if s is None:
            s = self._parities[inputs] = self.cnf.fresh()
            self.cnf.extend((a, b, c, -s, 0, a, -b, -c, -s, 0, -a, b, -c, -s, 0, -a, -b, c, -s, 0))
            self.cnf.extend((-a, -b, -c, s, 0, -a, b, c, s, 0, a, -b, c, s, 0, a, b, -c, s, 0))
        return s, carry

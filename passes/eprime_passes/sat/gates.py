"""Logic gates. Each output is equivalent to its function, and equal gates are made once."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from eprime_dialects.sat import FALSE, TRUE
from eprime_passes.sat.cnf import Cnf, negated


class Gates:
    def __init__(self, cnf: Cnf) -> None:
        self.cnf = cnf
        self._disjunctions: dict[tuple[int, ...], int] = {}
        self._parities: dict[tuple[int, ...], int] = {}
        self._majorities: dict[tuple[int, ...], int] = {}

    def any_of(self, literals: Iterable[int]) -> int:
        inputs = tuple(sorted({*literals} - {FALSE}))
        if TRUE in inputs:
            return TRUE
        if len(inputs) < 2:
            return inputs[0] if inputs else FALSE
        output = self._disjunctions.get(inputs)
        if output is None:
            output = self._disjunctions[inputs] = self.cnf.fresh()
            self.post_any(inputs, output, reified=True)
        return output

    def all_of(self, literals: Iterable[int]) -> int:
        return -self.any_of(negated(literals))

    def post_any(self, literals: Sequence[int], guard: int, reified: bool) -> None:
        """guard -> some literal; if `reified`, also the converse."""
        add = self.cnf.add
        add(-guard, *literals)
        if reified:
            for literal in literals:
                add(-literal, guard)

    def post_all(self, literals: Sequence[int], guard: int, reified: bool) -> None:
        """guard -> every literal; if `reified`, also the converse."""
        add = self.cnf.add
        for literal in literals:
            add(-guard, literal)
        if reified:
            add(guard, *negated(literals))

    def post_same(self, a: int, b: int, guard: int = TRUE, reified: bool = False) -> None:
        """guard -> (a <-> b); if `reified`, also the converse."""
        add = self.cnf.add
        if a != b:
            add(-guard, -a, b)
            add(-guard, a, -b)
        if reified:
            add(guard, a, b)
            add(guard, -a, -b)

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
            self.post_same(a, -b, output, reified=True)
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

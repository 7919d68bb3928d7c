"""The polynomial watchdog (Bailleux et al. 2009): a unary counter for each bit of the weights."""

from __future__ import annotations

from collections.abc import Callable, Sequence

from eprime_dialects.cnf.clauses import Cnf
from eprime_dialects.sat import FALSE, TRUE


class Counter:
    """A unary number, the sum of `left` and `right`. Output t is implied once it reaches t.

    With a `tare` of 0 or 1, `right` is that of the bit below: it gains the tare, and is halved.
    """

    def __init__(
        self, size: int, parts: tuple[Counter, Counter] | None = None, tare: int | None = None
    ) -> None:
        self.size = size
        self.parts = parts
        self.tare = tare
        self.outputs: dict[int, int] = {0: TRUE}

    @staticmethod
    def of(literals: Sequence[int]) -> Counter:
        """How many of the literals are true, where each is implied by the next."""
        counter = Counter(len(literals))
        counter.outputs.update(enumerate(literals, 1))
        return counter


NOTHING = Counter(0)


class Counters:
    """Makes each sum of counters once, and its outputs on demand. `charge` is told the clauses."""

    def __init__(self, cnf: Cnf, charge: Callable[[int], None] = lambda clauses: None) -> None:
        self._cnf = cnf
        self._charge = charge
        self._sums: dict[tuple[Counter, Counter, int | None], Counter] = {}

    def exceeds(self, counters: Sequence[Counter], bound: int) -> int:
        """A literal that is implied when the sum that the counters stand for passes the bound.

        A tare is added that makes bound + 1 a multiple of the top bit, so one output decides.
        """
        top = len(counters) - 1
        tare = -(bound + 1) % (1 << top)
        total = counters[0]
        for bit in range(top):
            total = self.add(counters[bit + 1], total, tare >> bit & 1)
        count = (bound + 1 + tare) >> top
        return self._outputs(total, (count,))[0] if count <= total.size else FALSE

    def add(self, left: Counter, right: Counter, tare: int | None = None) -> Counter:
        carries = right.size if tare is None else (right.size + tare) // 2
        if not carries:
            return left
        if not left.size and tare is None:
            return right
        counter = self._sums.get((left, right, tare))
        if counter is None:
            counter = Counter(left.size + carries, (left, right), tare)
            self._sums[left, right, tare] = counter
        return counter

    def _output(self, counter: Counter, count: int) -> int:
        """The recursion is as deep as the tree, plus a step for each bit."""
        assert counter.parts
        (left, right), tare = counter.parts, counter.tare
        shares = range(max(count - (counter.size - left.size), 0), min(count, left.size) + 1)
        self._charge(len(shares))
        rests: Sequence[int] = range(count - shares[0], count - shares[-1] - 1, -1)
        if tare is not None:
            rests = [2 * rest - tare if rest else 0 for rest in rests]
        lefts, rights = self._outputs(left, shares), self._outputs(right, rests)
        if len(shares) == 1 and TRUE in (lefts[0], rights[0]):
            output = rights[0] if lefts[0] == TRUE else lefts[0]
        else:
            output, pending = self._cnf.fresh(), self._cnf.pending
            for a, b in zip(lefts, rights, strict=True):
                if a == TRUE or b == TRUE:
                    self._cnf.add(-a, -b, output)
                else:
                    pending += (-a, -b, output, 0)
            self._cnf.spill_if_full()
        counter.outputs[count] = output
        return output

    def _outputs(self, counter: Counter, counts: Sequence[int]) -> list[int]:
        known = counter.outputs
        return [known[n] if n in known else self._output(counter, n) for n in counts]

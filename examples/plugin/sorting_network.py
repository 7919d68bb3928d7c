"""Sums through a sorting network (Batcher's merge exchange): `--sat-pb sorter`."""

from eprime.encodings import FALSE, TRUE, Cnf, PbEncoding, Sum


class SortingNetwork(PbEncoding):
    """sum <= k  →  a wire for each unit of weight; the wires are sorted, and wire k is false."""

    name = "sorter"

    def accepts(self, constraint: Sum) -> bool:
        return sum(sum(group.weights) for group in constraint.groups) <= 1000

    def encode(self, cnf: Cnf, constraint: Sum) -> None:
        wires = []
        for ordered, weights, literals in constraint.groups:
            for before, weight, literal in zip((0, *weights), weights, literals, strict=False):
                wires += [literal] * (weight - before if ordered else weight)
        sort(cnf, wires)

        def at_least(k: int) -> int:
            return TRUE if k <= 0 else wires[k - 1] if k <= len(wires) else FALSE

        low = at_least(constraint.bound) if constraint.relation == "eq" else TRUE
        high = -at_least(constraint.bound + 1)
        cnf.add(-constraint.guard, low)
        cnf.add(-constraint.guard, high)
        if constraint.reified:
            cnf.add(constraint.guard, -low, -high)


def sort(cnf: Cnf, wires: list[int]) -> None:
    """Bring the true wires to the front."""
    top = p = 1 << (len(wires) - 1).bit_length() >> 1
    while p:
        q, r, distance = top, 0, p
        while distance:
            for i in range(len(wires) - distance):
                if i & p == r:
                    wires[i], wires[i + distance] = compare(cnf, wires[i], wires[i + distance])
            q, r, distance = q >> 1, p, q - p
        p >>= 1


def compare(cnf: Cnf, a: int, b: int) -> tuple[int, int]:
    """Two new variables: `a or b`, and `a and b`."""
    either, both = cnf.fresh(), cnf.fresh()
    for clause in ((-a, either), (-b, either), (-either, a, b)):
        cnf.add(*clause)
    for clause in ((-both, a), (-both, b), (both, -a, -b)):
        cnf.add(*clause)
    return either, both

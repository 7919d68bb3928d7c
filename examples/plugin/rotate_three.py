"""A neighbourhood for local search: three variables of a permutation pass their values round."""

from eprime.local_search import Neighbourhood


class RotateThree(Neighbourhood):
    name = "rotate-three"
    structure = "permutation"

    def propose(self, at: int, allowance: float) -> list[tuple[int, int]] | None:
        first = self.variables[at]
        second, third = self.random.choices(self.variables, k=2)
        if len({first, second, third}) < 3:
            return None
        values = self.values
        return [(first, values[second]), (second, values[third]), (third, values[first])]

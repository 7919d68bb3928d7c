"""Constraints whose numbers lie round the limits of 32-bit and 64-bit integers, and of doubles."""

from __future__ import annotations

from collections.abc import Sequence

from eprime.analysis.generated.choices import Choices
from eprime.analysis.generated.expressions import RELATIONS
from eprime.analysis.generated.trees import Tree, listing, phrase

_BITS = (31, 31, 32, 53, 62)


class LargeNumbers:
    def __init__(self, choices: Choices) -> None:
        self.choices = choices

    def weights(self, count: int) -> list[int]:
        """Weights that add up to about a power of two, or that are each close to one."""
        choices = self.choices
        bits = choices.pick(_BITS)
        if bits < 62 and choices.chance(25):
            return [(1 << bits) + choices.below(7) - 3 for _ in range(count)]
        unit = (1 << bits) * (1 if bits == 62 else choices.pick((1, 2, 4))) // count // 1000
        return [unit * (500 + choices.below(900)) + choices.below(1000) for _ in range(count)]

    def weighted_sum(self, weights: Sequence[int], terms: Sequence[object]) -> Tree:
        scaled = [phrase("int", "# * #", *pair) for pair in zip(weights, terms, strict=True)]
        return phrase("int", "(#)", listing(scaled, " + "))

    def budget(self, cells: Sequence[str], guard: str) -> Tree:
        """A weighted sum against the weight of some of its terms, give or take one."""
        choices = self.choices
        terms = choices.sample(cells, len(cells) - choices.below(3))
        weights = [weight * choices.pick((1,) * 9 + (-1,)) for weight in self.weights(len(terms))]
        bound = sum(choices.sample(weights, 1 + choices.below(4))) + choices.pick((0, 0, 1, -1))
        relation = choices.pick(("<=", "<=", "<=", ">=", *RELATIONS))
        test = phrase("bool", f"(# {relation} #)", self.weighted_sum(weights, terms), bound)
        form = choices.pick(("G -> #", "G -> #", "G <-> #", "# -> G", "#"))
        return phrase("bool", form.replace("G", guard), test)

    def exclusion(self, cells: Sequence[str]) -> Tree:
        group = self.choices.sample(cells, 2 + self.choices.below(2))
        return phrase("bool", "# <= 1", listing(group, " + "))

    def objective(self, cells: Sequence[str]) -> Tree:
        choices = self.choices

        def level() -> Tree:
            small = [1 + choices.below(9) for _ in cells]
            return self.weighted_sum(
                self.weights(len(cells)) if choices.chance(30) else small, cells
            )

        goal = phrase("vector", "[#, #]", level(), level()) if choices.chance(20) else level()
        return phrase("goal", f"{choices.pick(('maximising', 'maximising', 'minimising'))} #", goal)

    def small_result(self, variables: Sequence[str]) -> Tree:
        """A power or product that can be huge, of which only the small values matter."""
        choices = self.choices
        form = choices.pick(("# ** #", "# ** #", "# * # * # * #", "# ** # + #", "# * # ** #"))
        term = phrase("int", form, *(choices.pick(variables) for _ in range(form.count("#"))))
        result = choices.pick((1, 4, 8, 9, 16, 27, 64, 81, 0, -8))
        test = phrase("bool", f"(# {choices.pick(('=', '=', '<=', '>'))} #)", term, result)
        return phrase("bool", choices.pick(("#", "#", "r <-> #", "r -> #")), test)

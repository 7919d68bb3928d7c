"""Global constraints and functions whose arguments are plain variables and constants."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import cycle, product

from eprime.analysis.generated.choices import Choices
from eprime.analysis.generated.expressions import RELATIONS, SHARED_RESOURCE
from eprime.analysis.generated.trees import Tree, listing, phrase

_FUNCTIONS = (
    *("# / #", "# % #", "# * #") * 2,
    *("|# - #|", "min(#, #)", "max([#, #, #])", "# / K", "# % K"),
    *("K / #", "K % #", "|#|", "K * # + K * # + K * #", "# - #", "[#, K, #][#]", "[K, K, K, K][#]"),
    *("count([#, #, #], #)", "count([#, #, #], K)", "(# > K) * #", "catchUndef(# / #, K)"),
    *("[[#, K], [K, #; int(0..1)]][#, #]", "elementId([#, #; int(0..1)], #)"),
)
_GROWING_FUNCTIONS = (
    "# * # * #",
    "# ** 2",
    "# ** 3",
    "# ** min(#, 4)",
    "(K) ** min(#, 5)",
    "# * # / #",
)


class Primitives:
    def __init__(self, choices: Choices, variables: Sequence[str], is_wide: bool) -> None:
        self.choices = choices
        self.is_wide = is_wide
        self._variables = cycle(choices.sample(variables, len(variables)))

    def term(self) -> Tree:
        """The next variable, so that few are repeated; or now and then a constant."""
        if self.choices.chance(10):
            return phrase("int", "#", self.choices.pick((1, 2, 0, 3)))
        return phrase("int", next(self._variables))

    def vector(self, size: int, first: int = 1) -> Tree:
        items = listing(self.term() for _ in range(size))
        return phrase("vector", f"[#; int({first}..{first + size - 1})]", items)

    def amounts(self, size: int) -> Tree:
        pick, chance = self.choices.pick, self.choices.chance
        share = pick((0, 0, 50))
        items = [self.term() if chance(share) else pick((1, 2, 1, 0, 3)) for _ in range(size)]
        return phrase("vector", "[#]", listing(items))

    def function(self) -> Tree:
        pick = self.choices.pick
        form = pick(_FUNCTIONS if self.is_wide else _FUNCTIONS + _GROWING_FUNCTIONS)
        while "K" in form:
            form = form.replace("K", str(pick((2, 3, -2, 1, -3, 0, 5, 4))), 1)
        call = phrase("int", form, *(self.term() for _ in range(form.count("#"))))
        other = self.term() if self.choices.chance(65) else self.choices.number()
        return phrase("bool", f"(# {pick(('=', '=', *RELATIONS))} #)", call, other)

    def global_constraint(self) -> Tree:
        pick, vector, amounts = self.choices.pick, self.vector, self.amounts
        size, first = pick((3, 3, 2, 4)), pick((1, 1, 0))
        values = self.choices.sample(range(-1, 4), pick((2, 1, 3, 4)))
        parts: tuple[str, *tuple[object, ...]]
        match self.choices.below(19):
            case 0:
                parts = "allDiff(#)", vector(size)
            case 1:
                parts = "alldifferent_except(#, #)", vector(size), pick((0, 1, 2))
            case 2 | 3:
                order = pick(RELATIONS[2:])
                parts = f"(# {order}lex #)", vector(size - 1), vector(size - pick((1, 1, 1, 2)))
            case 4 | 5:
                parts = "gcc(#, #, #)", vector(size), values, amounts(len(values))
            case 6:
                counts = [pick((1, 2, 0, 1)) for _ in values]
                parts = f"{pick(('atmost', 'atleast'))}(#, #, #)", vector(size), counts, values
            case 7 | 8:
                bound = self.term() if self.choices.chance(35) else pick((2, 3, 1, 4))
                parts = SHARED_RESOURCE, vector(size), amounts(size), amounts(size), bound
            case 9:
                parts = "disjunctive(#, #)", vector(size), amounts(size)
            case 10:
                parts = "circuit(#)", vector(size, first)
            case 11:
                size = pick((2, 2, 3))
                parts = "inverse(#, #)", vector(size, first), vector(size, pick((first, 1, 0)))
            case 12:
                rows = self.choices.sample(product(range(4), repeat=size), 3 * size**2)
                parts = "table(#, [#])", vector(size), listing(map(list, rows))
            case 13:
                widths, heights = [
                    [pick((1, 2, 1)) for _ in "ab"] if pick((0, 1)) else amounts(2) for _ in "wh"
                ]
                parts = "diffn(#, #, #, #)", vector(2), vector(2), widths, heights
            case 14:
                states = range(1, pick((3, 4)))
                moves = [[pick((*states, *states, 0)) for _ in range(3)] for _ in states]
                accepting = self.choices.sample(states, pick((1, 2)))
                parts = "regular(#, #, #, #)", vector(size), moves, pick(states), accepting
            case 15:
                parts = "nvalue(#, #)", self.term(), vector(size)
            case 16:
                weights = [pick((1, 1, 2, 0)) for _ in range(3)]
                parts = "binPacking(#, #, #)", vector(2, first), vector(3), weights
            case 17:
                parts = "subcircuit(#)", vector(size, first)
            case _:
                parts = "xor([#])", listing(self.function() for _ in range(size))
        return phrase("bool", *parts)

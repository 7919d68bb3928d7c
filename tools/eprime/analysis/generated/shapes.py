"""Groups of constraints of the shapes that the reformulations and encodings look for."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import combinations, pairwise, product

from eprime.analysis.generated.choices import Choices
from eprime.analysis.generated.expressions import RELATIONS
from eprime.analysis.generated.trees import Tree, listing, phrase

SHAPES = (
    *("equalities", "clique", "linear", "shared_terms", "distinct_sums", "distances", "diagonals"),
    *("one_sum_often", "counts", "tables", "exclusions", "symmetric", "small_scope", "negations"),
    "precedences",
)


def _constraint(template: str, *holes: object) -> Tree:
    return phrase("bool", template, *holes)


class Shapes:
    """Each shape is a list of constraints over `cells`, variables that take these `values`."""

    def __init__(self, choices: Choices, cells: Sequence[str], values: Sequence[int]) -> None:
        self.choices = choices
        self.cells = list(cells)
        self.values = values

    def some(self, least: int = 2) -> list[str]:
        return self.choices.sample(self.cells, least + self.choices.below(3))

    def value(self) -> int:
        return self.choices.pick(self.values)

    def compared(self, term: object, scale: int = 2) -> Tree:
        bound = self.value() * self.choices.below(scale + 1) + self.choices.below(3)
        return _constraint(f"(# {self.choices.pick(RELATIONS)} #)", term, bound)

    def equalities(self) -> list[Tree]:
        """Variable deletion."""
        forms = ("# = #", "# = # + 1", "# = -#", "# + # = 2", "(# > 0) <-> (# < 1)", "2 * # = #")
        made = [_constraint(self.choices.pick(forms), *pair) for pair in pairwise(self.some())]
        return made + [_constraint("# = #", self.some()[0], self.value())] * self.choices.below(2)

    def clique(self) -> list[Tree]:
        """Aggregation into allDiff, and filtering."""
        relations = self.choices.pick((("!=",), ("!=", "!=", "!=", "!=", "<", ">", "<=")))
        pairs = combinations(self.some(3), 2)
        return [_constraint(f"# {self.choices.pick(relations)} #", *pair) for pair in pairs]

    def weighted_sum(self, terms: Sequence[object]) -> Tree:
        weights = (1, 2, 3, -1, 1, 5, -2, 4, 7, -3)
        scaled = [phrase("int", f"{self.choices.pick(weights)} * #", term) for term in terms]
        return phrase("int", "(#)", listing(scaled, " + "))

    def literals(self, cells: Sequence[str]) -> list[Tree]:
        relation = self.choices.pick(("=", "=", ">=", "<", "!="))
        return [_constraint(f"({cell} {relation} {self.value()})") for cell in cells]

    def linear(self) -> list[Tree]:
        """The encodings of sums."""
        terms = self.some(3) if self.choices.chance(50) else self.literals(self.some(3) * 2)
        return [self.compared(self.weighted_sum(terms), 6)]

    def shared_terms(self) -> list[Tree]:
        """Associative-commutative CSE."""
        operator = self.choices.pick((" + ", " + ", " - ", " * ", " \\/ ", " /\\ "))
        is_logical = "/" in operator
        terms = self.literals(self.cells * 2) if is_logical else self.cells
        common = self.choices.sample(terms, 2 + self.choices.below(2))
        made = []
        for _ in range(2 + self.choices.below(2)):
            parts = self.choices.sample([*common, self.choices.pick(terms)], 4)
            whole = phrase("bool" if is_logical else "int", "(#)", listing(parts, operator))
            if not is_logical:
                whole = self.compared(whole)
            other = self.literals(self.some())[0]
            form = self.choices.pick(("# \\/ #", "# <-> #", "# -> #"))
            made.append(whole if self.choices.chance(50) else _constraint(form, whole, other))
        return made

    def distinct_sums(self) -> list[Tree]:
        """Sums over parts of an allDiff, which imply further sums."""
        scope = self.choices.sample(self.cells, len(self.values))
        sums = [listing(self.choices.sample(scope, 2 + self.choices.below(2)), " + ") for _ in "ab"]
        return [_constraint("allDiff([#])", listing(scope)), *map(self.compared, sums)]

    def distances(self) -> list[Tree]:
        """Differences of two variables, each used several times."""
        pairs = list(combinations(self.some(3), 2))[:4]
        form = self.choices.pick(("# - #", "|# - #|"))
        gaps = [phrase("int", form, *pair) for pair in pairs]
        if self.choices.chance(50):
            return [_constraint("allDiff([#])", listing(gaps[:3])), self.compared(gaps[-1], 0)]
        relation = self.choices.pick(("!=", "!=", "<=", "="))
        return [_constraint(f"# {relation} #", *pair) for pair in combinations(gaps, 2)]

    def diagonals(self) -> list[Tree]:
        """Disequalities with offsets, which together are an allDiff."""
        shifted = [f"{cell} + {at + self.choices.below(2)}" for at, cell in enumerate(self.cells)]
        return [_constraint(f"{left} != {right}") for left, right in combinations(shifted, 2)]

    def one_sum_often(self) -> list[Tree]:
        """Several comparisons of one sum, which can share its encoding."""
        total = self.weighted_sum(self.some(3))
        return [
            _constraint("# \\/ #", self.compared(total, 6), self.literals(self.some())[0])
            for _ in range(2 + self.choices.below(3))
        ]

    def counts(self) -> list[Tree]:
        """Aggregation into gcc."""
        scope = f"[{', '.join(self.some(3))}]"
        forms = ("atmost({0}, [{1}], [{2}])", "atleast({0}, [{1}], [{2}])", "count({0}, {2}) = {1}")
        return [
            _constraint(self.choices.pick(forms).format(scope, self.choices.below(3), self.value()))
            for _ in range(2 + self.choices.below(3))
        ]

    def tables(self) -> list[Tree]:
        """The factor encoding, and the encodings of tables."""
        common = self.choices.sample(self.cells, 2)
        made = []
        for _ in range(2 + self.choices.below(2)):
            scope = self.choices.sample([*common, self.choices.pick(self.cells)], 3)
            every = list(product(self.values, repeat=len(scope)))
            rows = [list(row) for row in self.choices.sample(every, min(len(every) * 2 // 3, 16))]
            made.append(_constraint(f"table([{', '.join(scope)}], [#])", listing(rows)))
        return made

    def exclusions(self) -> list[Tree]:
        """At-most-one groups among the terms of a sum."""
        literals = self.literals(self.cells)
        group = self.choices.sample(literals, 2 + self.choices.below(7))
        if self.choices.chance(50):
            made = [_constraint("!# \\/ !#", *pair) for pair in combinations(group, 2)]
        else:
            made = [_constraint(f"# {self.choices.pick(('<=', '='))} 1", listing(group, " + "))]
        return [*made, self.compared(self.weighted_sum(literals), 3)]

    def symmetric(self) -> list[Tree]:
        """Symmetry breaking: constraints that a rotation of all variables, or of some, keeps."""
        ring = self.cells if self.choices.chance(60) else self.some(3)
        form = self.choices.pick(("# != #", "# + # > 1", "# * # != 2", "# - # != 1", "# / # != 1"))
        if self.choices.chance(40):
            function = self.choices.pick(("sum", "max", "min", "product"))
            return [self.compared(f"{function}([{', '.join(ring)}])")]
        return [_constraint(form, *pair) for pair in pairwise([*ring, ring[0]])]

    def small_scope(self) -> list[Tree]:
        """Tabulation: several constraints on one small scope, and variables that occur twice."""
        scope = self.some()
        forms = ["# * # + #", "|# - #| + #", "# % (# + 2) - #", "max(#, #) * #", "# / # + #"]
        forms += ["[1, 0, 2][#] + # * #"]
        made = []
        for _ in range(1 + self.choices.below(3)):
            term = phrase(
                "int", self.choices.pick(forms), *(self.choices.pick(scope) for _ in "abc")
            )
            made.append(self.compared(term))
        return made

    def negations(self) -> list[Tree]:
        """Active CSE: a comparison, and ways to write it or its negation again."""
        left, right = self.choices.sample(self.cells, 2)
        forms = ("{0} {2} {1}", "{1} {2} {0}", "{0} - {1} {2} 0", "{0} + 1 {2} {1}")
        return [
            _constraint(
                f"(#) {self.choices.pick(('->', '<->', 'xor'))} #",
                self.choices.pick(forms).format(left, right, self.choices.pick(RELATIONS)),
                self.literals(self.some())[0],
            )
            for _ in range(3 + self.choices.below(2))
        ]

    def precedences(self) -> list[Tree]:
        """Filtering through connectives: orders between pairs, each true only in some solutions."""

        def order() -> Tree:
            left, right = self.choices.sample(self.cells, 2)
            return _constraint(f"({left} + {self.choices.pick((0, 1, -1, 2))} <= {right})")

        forms = ("# \\/ #", "# <-> #", "# xor #", "# -> #", "# + # = 1")
        count = 1 + self.choices.below(3)
        return [_constraint(self.choices.pick(forms), order(), order()) for _ in range(count)]

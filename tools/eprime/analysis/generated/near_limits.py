"""Every operator and global on numbers that fit a solver's integers, or only just do not.

Each number is a simple fraction of a limit, give or take a little. So operands fit where their
sums and products do not, and constraints are often tight.
"""

from __future__ import annotations

from math import isqrt

from eprime.analysis.generated.choices import Choices
from eprime.analysis.generated.expressions import RELATIONS
from eprime.analysis.generated.trees import Tree, phrase

_LIMITS = (2**15, 500_000_000, 2**30, 2**31, 2**31, 2**32, 2**53, 2**53)

# X is a large variable and K a large constant, P a positive one. I is a small variable and N a
# small constant. R is a variable near the square root of the limit, and ~ any relation.
_FORMS = (
    *("X + X ~ X", "X - X ~ K", "N * X + N * X - N * X ~ K", "K * I + K * I ~ X", "-X ~ X"),
    *("X * I ~ X", "R * R ~ X", "R * R ~ K", "R ** 2 ~ X", "R ** (I - 1) ~ X", "X * (I - 2) ~ K"),
    *("X / X ~ I", "X / I ~ X", "X / R ~ R", "K / X ~ I", "X / K ~ I", "X / (-N) ~ X"),
    *("X % X ~ X", "X % I ~ I - 1", "X % K ~ X", "K % X ~ X", "X % R ~ R"),
    *("|X| ~ X", "|X - X| ~ X", "min([X, X, K]) ~ X", "max([X, X, X]) ~ K"),
    *("[X, K, X][I] ~ X", "[K, K, K][I] ~ X", "[N, N, N; int(K, K, K)][X] ~ I"),
    *("count([X, X, X], K) ~ I", "count([X, X], X) ~ I", "X in int(K, K..K)"),
    *("allDiff([X, X, X])", "allDiff([X + I, X + I, X, K])", "alldifferent_except([X, X, X], K)"),
    *("gcc([X, X, X], [K, K], [I, I - 1])", "atmost([X, X, X], [1, 1], [K, K])"),
    *("nvalue(I, [X, X, X])", "[X, X] <lex [X, K]", "[X, I, X] <=lex [X, I, X]"),
    "table([X, X], [[K, K], [K, K], [K, K], [K, K], [K, K], [K, K], [K, K], [K, K]])",
    *("disjunctive([X, X, X], [P, P, P])", "disjunctive([X, X, X, K], [P, X, N, P])"),
    *(
        "cumulative([X, X, X], [P, P, P], [N, N, N], N + 1)",
        "cumulative([I, I, N], [N, N, N], [P, P, P], X)",
    ),
    *(
        "cumulative([X, X, X], [P, P, P], [P, P, P], P)",
        "cumulative([X, X, K], [X, P, P], [I, N, I], I + 1)",
    ),
    "cumulative([I, I, 1, 2, 3], [N, N, 1, 1, 1], [X, P, P, P, P], P)",
    *(
        "diffn([X, X, X], [I, I, N], [P, P, P], [N, N, N])",
        "diffn([X, X, K], [X, X, K], [P, P, P], [P, P, P])",
    ),
    "diffn([X, X, X], [I, I, X], [P, I, P], [N, P, I])",
    *("binPacking([X, X, X], [I, I, N], [P, P, P])", "binPacking([X, X], [I, I], [P, P])"),
    "forAll d : int(1..9) . P * (3 * i = d) + P * (2 * j = d) + P * (i + j = d) <= P",
    *("circuit([X - K + 1, I, I])", "subcircuit([X - K + 1, I, I, 4])"),
    *(
        "inverse([X - K + 1, I, I], [I, I, N])",
        "regular([X - K + 1, I, I], [[1, 2, 2], [2, 1, 0]], 1, [2])",
    ),
)
_OBJECTIVES = (
    *("X", "X + I", "X - X", "K + I", "K + K + K + N * I", "P * I + P * I + K", "[X, X]"),
    *("1000000000000 + X", "[K + I, X - 1000000000000]", "max(X, X)", "[K, K, K][I]"),
)


class NearLimits:
    def __init__(self, choices: Choices) -> None:
        self.choices = choices
        self._limit = limit = choices.pick(_LIMITS)
        unit = (limit - 8) // choices.pick((3, 3, 4, 6, 7, 12, 20))
        self._positive = [unit, unit, 2 * unit, 3 * unit, unit + 1, 3 * unit + choices.below(10)]
        self._numbers = [0, unit, 2 * unit, *choices.sample(self._positive, 2)]
        if choices.chance(40):
            self._numbers += [-number for number in choices.sample(self._positive, 2)]

    def domains(self) -> dict[str, list[int]]:
        sample, root = self.choices.sample, isqrt(self._limit)
        numbers = sorted(set(self._numbers))
        large = {name: sorted(sample(numbers, 3)) for name in "uvw"}
        roots = sorted(sample((root - 1, root, root + 1, -root, 2, root // 2), 2))
        return {**large, "i": [1, 2, 3], "j": [1, 2], "s": roots}

    def constraint(self) -> Tree:
        return self._filled("bool", f"({self.choices.pick(_FORMS)})")

    def objective(self) -> Tree:
        sense = self.choices.pick(("minimising", "maximising"))
        return self._filled("goal", f"{sense} {self.choices.pick(_OBJECTIVES)}")

    def _filled(self, kind: str, form: str) -> Tree:
        choices = self.choices
        if "int(K, K, K)" in form:
            indices = sorted(choices.sample(set(self._numbers), 3))
            form = form.replace("K, K, K", ", ".join(map(str, indices)))
        names = {"X": choices.sample("uvw", 3), "I": choices.sample("ij", 2), "R": ["s"]}
        constants = {"K": self._numbers, "P": self._positive, "N": [1, 2, 3]}
        text = ""
        for before, letter, after in zip(f" {form}", form, f"{form[1:]} ", strict=False):
            if before.isalpha() or after.isalpha():
                text += letter
            elif letter in names:
                names[letter].append(names[letter].pop(0))
                text += names[letter][-1]
            elif letter in constants:
                number = choices.pick(constants[letter])
                text += str(number) if number >= 0 else f"({number})"
            else:
                text += choices.pick(("=", *RELATIONS)) if letter == "~" else letter
        return phrase(kind, text)

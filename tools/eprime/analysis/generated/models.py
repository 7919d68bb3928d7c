"""Small random models, with few enough assignments to try them all."""

from __future__ import annotations

import random
import re
from collections.abc import Callable, Sequence
from math import prod

from eprime.analysis.generated.expressions import INDEX_DOMAINS, Definition, Expressions, Name
from eprime.analysis.generated.large_numbers import LargeNumbers
from eprime.analysis.generated.near_limits import NearLimits
from eprime.analysis.generated.primitives import Primitives
from eprime.analysis.generated.shapes import SHAPES, Shapes
from eprime.analysis.generated.trees import Tree, listing, phrase
from eprime.reference import Evaluator
from eprime_frontend.model import load_model
from eprime_frontend.source import Source
from eprime_passes.rewriting.global_constraints import Signatures

MOST_ASSIGNMENTS = 200
PARAMETERS = {"n": 2, "P": [[1, -1], [0, 3]]}
FAMILIES = {
    **{"free": 36, "globals": 18, "functions": 16, "large_weights": 12, "large_powers": 3},
    "large_operands": 8,
    **dict.fromkeys(SHAPES, 2),
}
"""The kinds of model, and how often each is made."""

Trial = tuple[Tree, list[bool]]
"""A constraint, with whether it holds under each of a few random assignments."""

_TRIES = 10
_WEIGHTED_CELLS = (*(f"X[{at}]" for at in range(1, 8)), "g")
_GIVENS = ("given n : int", "given P : matrix indexed by [int(0..1), int(1..n)] of int(-3..)")
_BASES = (
    *([0, 1, 2], [1, 2, 3], [0, 1], [-1, 0, 1], [1, 2], [-2, -1, 0, 1, 2], [0, 1, 2, 3]),
    *([-3, -2, -1], [-2, 0, 3], [-1, 1], [1, 2, 3, 4], [0, 2, 3], [-3, -1, 0, 2], [2], [-1, 0]),
    *([-2, -1, 0, 1, 2, 3, 4, 5], [-20, 1, 17], [0, 1, 2, 3, 4, 5, 6]),
)
_NARROW_BASES = (
    [1, 2, 3],
    [0, 1, 2],
    [1, 2, 3],
    [1, 2],
    [0, 1],
    [-1, 0, 1],
    [0, 2, 3],
    [1, 2, 3, 4],
    None,
)
_WIDE_BASES = (
    *(
        [-70_000, 3, 100_000],
        [-1, 0, 2**31],
        [10**9, 10**9 + 1, 10**9 + 3],
        [-(2**31) - 1, -(2**31), 2],
    ),
    *(list(range(-7, 8)), list(range(3, 20)), [-300, -7, 0, 255, 256]),
)


def evaluator_of(text: str) -> Evaluator:
    model = load_model(Source("model", text), values=PARAMETERS, constraints=Signatures())
    return Evaluator(model)


def _domain_text(values: Sequence[int] | None) -> str:
    return "bool" if values is None else f"int({', '.join(map(str, values))})"


class ModelGenerator(Expressions):
    def __init__(self, below: Callable[[int], int]) -> None:
        super().__init__(below)
        self.declarations: list[str] = []
        self.assignments = 1
        self._is_wide = False

    def model(self, family: str | None = None) -> Tree:
        """A tree whose text is a model, for `PARAMETERS`. `family` is one of `FAMILIES`."""
        family = family or self.weighted(FAMILIES)
        if family == "large_operands":
            return self._large_operands()
        if family in SHAPES:
            constraints = self._structured(family)
        elif family == "large_weights":
            constraints = self._large_weights()
        elif family == "large_powers":
            constraints = self._large_powers()
        else:
            constraints = self._free() if family == "free" else self._focused(family == "globals")
        control: list[Tree | str]
        if family == "symmetric" and self.chance(60):
            # Where solutions may be dropped, only an optimum shows that too many were.
            control = [f"{self.pick(('minimising', 'maximising'))} sum(X)"]
        elif family == "large_weights":
            control = [LargeNumbers(self).objective(_WEIGHTED_CELLS)] if self.chance(75) else []
        else:
            control = self._control()
        return self._model_of(control, constraints)

    def _model_of(self, control: Sequence[Tree | str], constraints: Sequence[Tree]) -> Tree:
        statements = listing([*self.declarations, *control], "\n")
        return phrase("model", "#\nsuch that\n#\n", statements, listing(constraints, ",\n"))

    def _constants(self) -> None:
        if self.chance(25):
            self.declarations += _GIVENS
            self.names += [Name("n", False), Name("P", False, (2, 2))]
        if self.chance(30):
            size = self.pick((3, 2, 4, 0))
            index = self.pick(INDEX_DOMAINS[size])
            self.declarations.append(
                f"letting C : matrix indexed by [{index}] of int be {self.numbers(size)}"
            )
            self.names.append(Name("C", False, (size,)))
        if self.chance(15):
            self.declarations.append(f"letting D be domain {self.pick(INDEX_DOMAINS[3])}")
            self.domains.append("D")

    def _find(
        self,
        name: str,
        values: Sequence[int] | None,
        sizes: tuple[int, ...] = (),
        index: str | None = None,
        most: int = MOST_ASSIGNMENTS,
    ) -> None:
        """Declare it, unless that makes too many assignments."""
        count = (2 if values is None else len(values)) ** prod(sizes)
        if self.assignments * count > most:
            return
        self.assignments *= max(count, 1)
        indices = index or ", ".join(self.pick(INDEX_DOMAINS[size]) for size in sizes)
        matrix = f"matrix indexed by [{indices}] of " if sizes else ""
        self.declarations.append(f"find {name} : {matrix}{_domain_text(values)}")
        self.names.append(Name(name, values is None, sizes, True))

    def _define(self, name: str) -> None:
        # `Expressions` shares nothing while a name that starts with i is in scope.
        arguments = [f"i{name}{at}" for at in range(self.below(3))]
        self.names += [Name(argument, False, (), True) for argument in arguments]
        is_bool = self.chance(40)
        body = self.boolean(2) if is_bool else phrase("int", "(# + x)", self.integer(2))
        del self.names[len(self.names) - len(arguments) :]
        listed = f"({', '.join(arguments)})" if arguments else ""
        self.declarations.append(f"letting {name}{listed} be {body}")
        self.definitions.append(Definition(name, is_bool, len(arguments)))

    def _free(self) -> list[Tree]:
        self._constants()
        is_reified = self.chance(45)
        if is_reified:
            self._find("r", None)
            self.names.pop()
        self._find("x", [] if self.below(200) == 199 else self.pick(_BASES))
        for name in self.sample("yVbzBMyV", 5):
            if any(name == known.text for known in self.names):
                continue
            values = None if name in "bB" or self.chance(10) else self.pick(_BASES)
            if name == "M":
                self._find(
                    name, values, self.pick(((2, 2), (2, 2), (1, 2), (2, 1), (0, 2), (2, 0)))
                )
            else:
                self._find(name, values, (self.pick((2, 3, 2, 1, 0)),) if name in "VB" else ())
        for name in ("f", "g")[: self.pick((0, 0, 1, 2))]:
            self._define(name)
        candidates = [
            self.global_constraint(self.below(2)) if self.chance(25) else self.boolean(depth)
            for depth in (self.pick((2, 3, 3, 4)), self.pick((2, 3)), 2)
        ]
        # Many random constraints are always true or always false. A few of those are enough.
        tried = [pair for pair in self._try(candidates) if len(set(pair[1])) > 1 or self.chance(12)]
        if not tried:
            candidates = [self.boolean(2) for _ in range(2)]
            tried = sorted(self._try(candidates), key=lambda pair: len(set(pair[1])))[-1:]
        if not is_reified:
            return self._compatible(tried)
        form = self.pick(("r <-> #", "r <-> #", "r -> #", "# -> r"))
        return [phrase("bool", form, tried[0][0]), *self._compatible(tried[1:])]

    def _structured(self, shape: str) -> list[Tree]:
        values = self.pick(
            [None, None, [0, 1, 2], [1, 2, 3, 4], *(base for base in _BASES if 1 < len(base) < 6)]
        )
        size = {2: self.pick((6, 5, 4, 7)), 3: 4, 4: 3, 5: 3}[len(values or "ft")]
        self._find("X", values, (size,), f"int(1..{size})")
        self._find("y", self.pick(_BASES))
        cells = [f"X[{at + 1}]" for at in range(size)] + (
            ["y"] if self.names[-1].text == "y" else []
        )
        shapes = Shapes(self, cells, values or [0, 1])
        chosen = [shape, *self.sample(SHAPES, self.pick((0, 0, 1, 2)))]
        constraints = [each for name in chosen for each in getattr(shapes, name)()]
        if self.chance(20):
            constraints.append(self.global_constraint(0) if self.chance(50) else self.boolean(2))
        is_loose = len(chosen) == 1 and self.chance(70)
        return constraints if is_loose else self._compatible(self._try(constraints))

    def _focused(self, is_global: bool) -> list[Tree]:
        """One or two global constraints or functions straight on variables, in some context.

        Within random expressions these mostly fold away before any back end sees them.
        """
        context = self.pick(("#", "#", "#", "r <-> #", "r <-> #", "r -> #", "# -> r", "!#"))
        if "r" in context:
            self._find("r", None)
        self._is_wide = not is_global and self.chance(25)
        pool = _NARROW_BASES if is_global else _BASES + _WIDE_BASES * 3 * self._is_wide
        values = self.pick(pool)
        for name in "uvwxyz":
            self._find(name, values if self.chance(50) else self.pick(pool), (), None, 330)
        primitives = Primitives(
            self, [n.text for n in self.names if n.text in "uvwxyz"], self._is_wide
        )
        make = primitives.global_constraint if is_global else primitives.function
        constraints = [phrase("bool", context, make())]
        if self.chance(35):
            constraints += self._compatible(self._try([primitives.function()]))
        return constraints

    def _large_weights(self) -> list[Tree]:
        self._find("X", None, (7,), "int(1..7)", 256)
        self._find("g", None, most=256)
        large = LargeNumbers(self)
        budgets = [large.budget(_WEIGHTED_CELLS[:-1], "g") for _ in range(self.pick((1, 1, 2)))]
        return budgets + [large.exclusion(_WEIGHTED_CELLS) for _ in range(self.below(3))]

    def _large_powers(self) -> list[Tree]:
        self._is_wide = True
        self._find("r", None)
        for name in "uvw":
            # The reference evaluator works in 64 bits, and 11 * 11 ** 11 is past 32.
            self._find(name, sorted([*self.sample((0, 1, 2, 3, 4, -2), 3), self.pick((9, 10, 11))]))
        return [LargeNumbers(self).small_result("uvw")]

    def _large_operands(self) -> Tree:
        near = NearLimits(self)
        context = self.pick(("#", "#", "#", "#", "r <-> #", "r <-> #", "r -> #", "!#"))
        constraint = phrase("bool", context, near.constraint())
        control = [near.objective()] if self.chance(30) else []
        used = re.findall(r"\b[a-z]\b", " ".join(map(str, [constraint, *control])))
        for name, values in {**near.domains(), "r": None}.items():
            if name in used:
                self._find(name, values, most=1000)
        return self._model_of(control, [constraint])

    def _try(self, constraints: Sequence[Tree]) -> list[Trial]:
        head = "\n".join(self.declarations) + "\nsuch that\n"
        text = head + ",\n".join(map(str, constraints))
        evaluator = evaluator_of(text)
        pick = random.Random(self.below(1000)).choice
        broken = []
        for _ in range(_TRIES):
            assignment = {
                name: shape.fill(pick(shape.base.values() or [0]) for _ in range(shape.size))
                for name, shape in evaluator.finds.items()
            }
            broken.append({f.position.line for f in evaluator.violations(assignment) if f.position})
        return [
            (constraint, [line not in lines for lines in broken])
            for line, constraint in enumerate(constraints, head.count("\n") + 1)
        ]

    def _compatible(self, tried: Sequence[Trial]) -> list[Tree]:
        """Mostly only the constraints that the best of the assignments meets, lest they clash."""
        best = max(range(_TRIES), key=lambda at: sum(holds[at] for _, holds in tried))
        met = [constraint for constraint, holds in tried if holds[best]]
        return met if met and self.chance(85) else [constraint for constraint, _ in tried]

    def _control(self) -> list[Tree | str]:
        statements: list[Tree | str] = []
        if self._is_wide:  # Random expressions over large values overflow.
            last = self.names[-1].text
            return [f"{self.pick(('minimising', 'maximising'))} {last}"] * self.chance(25)
        if self.chance(22):
            goal = self.integer(self.below(3)) if self.chance(70) else self.vector(self.below(2))
            statements.append(phrase("goal", f"{self.pick(('minimising', 'maximising'))} #", goal))
        if self.chance(12):
            finds = [name for name in self.names if name.is_decision]
            items: list[Tree | str] = [name.text for name in self.sample(finds, self.below(3))]
            if self.chance(50):
                first = self.pick(finds)
                total = f"sum(flatten({first.text}))" if first.sizes else f"{first.text} % 2"
                items.append(total if self.chance(60) else self.boolean(1))
            statements.append(phrase("search", "branching on [#]", listing(items)))
        if self.chance(6):
            names = ("static", "sdf", "ldf", "srf", "conflict", "wdeg", "domoverwdeg")
            statements.append(f"heuristic {self.pick(names)}")
        return statements

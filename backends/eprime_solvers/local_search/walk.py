"""Where search stands: the assignment, the moves that leave it, and the best solution so far."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping, Sequence
from math import inf
from random import Random
from typing import NamedTuple

from eprime_dialects.support.errors import UsageError
from eprime_dialects.support.extensions import current_extensions
from eprime_solvers.local_search.evaluation import straight_line
from eprime_solvers.local_search.evaluation.formulas import Values
from eprime_solvers.local_search.evaluation.state import Changes, State
from eprime_solvers.local_search.model import Model
from eprime_solvers.local_search.neighbourhoods.base import Move, Neighbourhood
from eprime_solvers.local_search.neighbourhoods.orders import OrderMoves
from eprime_solvers.local_search.neighbourhoods.permutations import PermutationMoves, SubsetMoves
from eprime_solvers.local_search.neighbourhoods.tours import CircuitMoves, PositionMoves, RowMoves
from eprime_solvers.local_search.neighbourhoods.values import ValueMoves

BUILT_IN: Sequence[type[Neighbourhood]] = (
    ValueMoves,
    PermutationMoves,
    SubsetMoves,
    PositionMoves,
    RowMoves,
    CircuitMoves,
    OrderMoves,
)


class Choice(NamedTuple):
    """One kind of move, about one variable."""

    move: Move
    at: int
    neighbourhood: Neighbourhood
    rivals: Sequence[Neighbourhood]
    """The other neighbourhoods of the same variables."""


class Walk:
    def __init__(self, model: Model, seed: int) -> None:
        self.model, self.random = model, Random(seed)
        self.state = State(model.network, [model.cost, *[cap.variable for cap in model.caps]])
        self.moves = 0
        """How many have been tried."""
        self.best: Values | None = None
        self.best_cost: float = inf
        self.kinds: defaultdict[str, dict[int, Choice]] = defaultdict(dict)
        """For each kind of move, its choices by variable."""
        self._neighbourhoods: list[Neighbourhood] = []
        self._starters: list[list[Neighbourhood]] = []
        self._inputs = [node for site in model.sites for node in site.inputs]
        self._whole: straight_line.Evaluate | None = None
        self.whole_size = straight_line.size_of(self.state)
        classes = [*BUILT_IN, *current_extensions().of_kind(Neighbourhood)]
        for site in model.sites:
            if site.inputs:
                arguments = site, model, self.state, self.random
                self._add(
                    [cls(*arguments) for cls in classes if cls.structure == site.kind], site.kind
                )

        self.size = len({variable for choices in self.kinds.values() for variable in choices})

    def _add(self, found: list[Neighbourhood], kind: str) -> None:
        if not found:
            hint = "Load the plug-in that defines one with --plugin."
            raise UsageError(f"No neighbourhood moves a structure of the kind {kind}", hint=hint)
        self._starters.append(found)
        active = [each for each in found if each.moves()]
        self._neighbourhoods += active
        for each in active:
            rivals = [other for other in active if other is not each]
            for name, move in each.moves().items():
                for at, variable in enumerate(each.variables):
                    if self.state.is_live[variable]:
                        self.kinds[f"{each.name} {name}"][variable] = Choice(move, at, each, rivals)

    def start(self, wanted: Mapping[int, int]) -> None:
        """Go to a new assignment, which has the wanted values of nodes as far as it can."""
        changes: list[tuple[int, int]] = []
        for found in self._starters:
            first = next(filter(None, (each.start(wanted) for each in found)), None)
            if first is None:
                raise UsageError(f"The neighbourhood {found[0].name} lacks start")
            changes += first
        self.state.reset([*changes, *self.loose_caps()])
        self._arrive()

    def loose_caps(self) -> Changes:
        return [(cap.input, cap.domain.hi) for cap in self.model.caps]

    def go_to(self, changes: Changes) -> None:
        self.state.apply(changes)
        self.state.commit()
        self._arrive()

    def return_to_best(self) -> None:
        if self.best is not None:
            self.go_to([*[(node, self.best[node]) for node in self._inputs], *self.loose_caps()])

    def _arrive(self) -> None:
        for each in self._neighbourhoods:
            each.refresh()
        self.note()

    def accept(self, choice: Choice) -> None:
        """The state has just taken the move."""
        choice.neighbourhood.accepted()
        for rival in choice.rivals:
            rival.refresh()
        self.note()

    def note(self) -> None:
        state = self.state
        if not state.violated and state.values[self.model.cost] < self.best_cost:
            self.best, self.best_cost = state.values[:], state.values[self.model.cost]

    def try_whole(self, changes: Changes, scale: float, limit: float) -> bool:
        """Make the move if cost + scale * penalty stays within the limit, by evaluating it all."""
        state, values = self.state, self.state.values
        if self._whole is None:
            self._whole = straight_line.compile_network(state, self.model.cost)
        before = [(node, values[node]) for node, _ in changes]
        for node, value in changes:
            values[node] = value
        if self._whole(values, state.weights, scale, limit):
            state.recount()
            return True
        for node, value in before:
            values[node] = value
        return False

"""Repairing violated constraints, with weights that rise at local minima.

After Morris's breakout method and ViolationLS (Davies, Didier and Perron 2024). Under an objective
it asks for a better value, and repairs what that breaks.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from math import inf

from eprime_solvers.local_search.evaluation.culprits import culprits
from eprime_solvers.local_search.model import Cap
from eprime_solvers.local_search.move_kinds import MoveKinds
from eprime_solvers.local_search.tuning import TUNING
from eprime_solvers.local_search.walk import Choice, Walk


class Repair:
    name = "repair"

    def __init__(self, walk: Walk) -> None:
        self._walk, self._kinds = walk, MoveKinds(walk, TUNING.repair_memory)
        self._target: float = inf
        """The cost that it must come down to, where no caps see to that."""
        self._cost_weight = 1.0
        self._aimed_below: float = inf
        self._left_at: tuple[list[tuple[int, int]], list[float]] | None = None

    def run(self, progress: Callable[[], float]) -> Iterator[None]:
        walk, state = self._walk, self._walk.state
        if self._left_at and self._aimed_below == walk.best_cost:
            state.weights[:] = self._left_at[1]
            walk.go_to(self._left_at[0])
        else:
            walk.return_to_best()
            state.reset_weights()
        state.reweigh()
        while progress() < 1:
            if self._aimed_below != walk.best_cost or not (state.violated or self._excess()):
                self._aim()
            self._step()
            yield
        inputs = filter(walk.model.network.is_input, range(len(state.values)))
        self._left_at = [(node, state.values[node]) for node in inputs], state.weights[:]

    def _excess(self) -> float:
        return max(self._walk.state.values[self._walk.model.cost] - self._target, 0)

    def _aim(self) -> None:
        walk, state = self._walk, self._walk.state
        if state.violated or state.values[walk.model.cost] > walk.best_cost:
            walk.return_to_best()
        state.reset_weights()
        self._aimed_below, self._target = walk.best_cost, walk.best_cost - 1
        state.apply([(cap.input, state.values[cap.variable]) for cap in walk.model.caps])
        state.commit()
        open_caps = [cap for cap in walk.model.caps if state.values[cap.input] > cap.domain.lo]
        if open_caps:
            walk.random.shuffle(open_caps)
            self._lower(min(open_caps, key=self._harm))
            state.commit()
            self._target = inf
            walk.note()

    def _lower(self, cap: Cap) -> None:
        state = self._walk.state
        below = cap.domain.clip(cap.domain.lo, state.values[cap.input] - 1)
        state.apply([(cap.input, below.hi)])

    def _harm(self, cap: Cap) -> float:
        """What lowering the cap breaks. No move can mend a constraint among capped variables."""
        state, model = self._walk.state, self._walk.model
        self._lower(cap)
        capped = {each.variable for each in model.caps}
        broken = {node for node, _ in state.trail if state.weights[node] and state.values[node]}
        harm = sum(state.values[node] for node in broken)
        state.undo()
        is_stuck = any(capped.issuperset(model.network.nodes[node].sources) for node in broken)
        return inf if is_stuck else harm

    def _step(self) -> None:
        """Try one kind of move on one broken constraint. If that fails, raise the weights."""
        walk, state, random = self._walk, self._walk.state, self._walk.random
        broken = [*state.violated, *([walk.model.cost] if self._excess() else [])]
        if not broken:
            return
        chosen = random.choice(broken)
        suspects = culprits(walk.model.network, state.values, chosen, random)
        kinds = [k for k in self._kinds.kinds if not k.by_variable.keys().isdisjoint(suspects)]
        walk.moves += 1
        if kinds:
            kind = self._kinds.choose(kinds)
            has_gained = self._descend([*filter(None, map(kind.by_variable.get, suspects))])
            self._kinds.record(kind, has_gained)
            if has_gained:
                return
        if chosen == walk.model.cost:
            self._cost_weight += 1
        else:
            state.weights[chosen] += state.first_weights[chosen]
        if random.random() < TUNING.forgetting:
            for node, first in state.first_weights.items():
                state.weights[node] = (state.weights[node] + first) // 2
            self._cost_weight = (self._cost_weight + 1) // 2
        state.reweigh()

    def _descend(self, choices: list[Choice]) -> bool:
        """Make the first move of a sample that lowers the penalty, or else one that leaves it."""
        walk, state, random = self._walk, self._walk.state, self._walk.random
        values, penalty, cost = state.values, state.penalty, walk.model.cost
        weight, target = self._cost_weight, self._target
        current = penalty[0] + weight * self._excess()
        # A move that adds more than this to the cost cannot gain.
        allowance = inf if target == inf else target + current / weight - values[cost]
        count = min(TUNING.tries_per_choice * len(choices), TUNING.most_tries)
        for tried, choice in enumerate(random.choices(choices, k=count), 1):
            if not (changes := choice.move(choice.at, allowance)):
                continue
            state.apply(changes)
            score = penalty[0] + (weight * (values[cost] - target) if values[cost] > target else 0)
            if score <= current:
                state.commit()
                walk.accept(choice)
                walk.moves += tried
                return score < current
            state.undo()
        walk.moves += count
        return False

"""Simulated annealing on the cost plus a penalty, whose weights follow the violations."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from math import exp, inf, log, sqrt
from statistics import median

from eprime_solvers.local_search.move_kinds import Kind, MoveKinds
from eprime_solvers.local_search.tuning import TUNING
from eprime_solvers.local_search.walk import Walk


class Annealing:
    name = "annealing"

    def __init__(self, walk: Walk) -> None:
        self._walk = walk
        self._kinds = MoveKinds(walk, TUNING.annealing_memory)
        self._temperature = self._scale = self._hot = self._frozen = 0.0
        self._uphill = self._climbed = self._broken_for = 0

    def run(self, progress: Callable[[], float]) -> Iterator[None]:
        """Cool once, from the best solution, as `progress` goes from 0 to 1.

        At first the temperature is steered so that a set share of the uphill moves is taken. It
        then falls to just below the one at which earlier rounds stopped gaining.
        """
        walk, state = self._walk, self._walk.state
        walk.return_to_best()
        state.reset_weights()
        self._calibrate()
        since_weights, period = (
            0,
            min(walk.size + 10, TUNING.longest_period),
        )
        lowest, last_gain = inf, 0.0
        while (done := progress()) < 1:
            kind = self._kinds.choose(self._kinds.kinds)
            count = kind.moves_per_turn
            seconds = self._kinds.record(kind, self._batch(kind, count) / self._temperature)
            is_short = seconds < TUNING.batch_seconds and count < period
            kind.moves_per_turn = count + 1 if is_short else max(count * 9 // 10, 1)
            if done < TUNING.warm_up:
                self._steer(TUNING.hot)
                self._hot = self._temperature
            else:
                fall = min(self._frozen / self._hot, 1 / TUNING.least_fall) or 1 / TUNING.first_fall
                self._temperature = self._hot * fall ** (
                    (done - TUNING.warm_up) / (1 - TUNING.warm_up)
                )
                cost = state.values[walk.model.cost] if walk.best else state.penalty[0]
                if cost < lowest and not (walk.best and state.violated):
                    lowest, last_gain = cost, self._temperature / TUNING.margin
            if (since_weights := since_weights + count) >= period:
                since_weights = 0
                self._adapt_weights()
            yield
        if last_gain and walk.best:
            self._frozen = sqrt(last_gain * (self._frozen or last_gain))

    def _calibrate(self) -> None:
        """A first temperature, and a first price for the penalty, from what a few moves change."""
        walk, state, cost = self._walk, self._walk.state, self._walk.model.cost
        costs, penalties = [], []
        for kind in self._kinds.kinds:
            changed = tried = 0
            for move, at, _, _ in walk.random.choices(kind.choices, k=TUNING.samples):
                if changes := move(at, inf):
                    before = state.values[cost], state.penalty[0]
                    state.apply(changes)
                    costs.append(abs(state.values[cost] - before[0]))
                    penalties.append(abs(state.penalty[0] - before[1]))
                    changed, tried = changed + len(state.trail), tried + 1
                    state.undo()
            size = walk.whole_size
            kind.is_whole = size is not None and changed * TUNING.whole_speed > tried * size
        step = median(list(filter(None, costs)) or [1])
        self._temperature = self._hot = self._hot or step / 10
        self._scale = step / median(list(filter(None, penalties)) or [1])

    def _batch(self, kind: Kind, count: int) -> float:
        """Try moves of one kind. Returns how far they went downhill."""
        walk, state = self._walk, self._walk.state
        values, penalty, cost, random = (
            state.values,
            state.penalty,
            walk.model.cost,
            walk.random.random,
        )
        temperature, scale, is_whole = self._temperature, self._scale, kind.is_whole
        current, gain, level = values[cost] + scale * penalty[0], 0.0, 0
        for choice in walk.random.choices(kind.choices, k=count):
            limit = current - temperature * log(1 - random())
            changes = choice.move(choice.at, limit - values[cost])
            if not changes:
                continue
            if is_whole:
                if not walk.try_whole(changes, scale, limit):
                    continue
            else:
                state.apply(changes)
                if values[cost] + scale * penalty[0] > limit:
                    state.undo()
                    continue
                state.commit()
            walk.accept(choice)
            before, current = current, values[cost] + scale * penalty[0]
            if current > before:
                self._climbed += 1
            else:
                level += 1
                gain += before - current
        self._uphill += count - level
        walk.moves += count
        return gain

    def _steer(self, share: float) -> None:
        expected = share * self._uphill
        if max(expected, self._climbed) >= TUNING.steer_events:
            error = (expected - self._climbed) / max(expected, self._climbed)
            self._temperature = min(self._temperature * exp(TUNING.steer_gain * error), 1e150)
            self._uphill = self._climbed = 0

    def _adapt_weights(self) -> None:
        """The penalty gets cheaper while the assignment is a solution, and otherwise dearer."""
        state = self._walk.state
        self._broken_for = self._broken_for + 1 if state.violated else 0
        growth = 1 + TUNING.weight_growth * min(1 + self._broken_for / TUNING.impatience, 10)
        if not state.violated:
            self._scale = max(self._scale / growth, self._temperature * 1e-9)
            return
        self._scale = min(self._scale * growth, 1e150)
        weights = state.weights
        for node in state.violated:
            weights[node] *= growth
        if max([weights[node] for node in state.violated]) > TUNING.heaviest:
            for node in self._walk.model.network.violations:
                weights[node] = max(weights[node] / 2, 1.0)
            self._scale *= 2
        state.reweigh()

"""Moves for variables that belong to no structure."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping, Sequence

from eprime_dialects.semantics.domain import Domain
from eprime_solvers.local_search.evaluation.nodes import Input, Violation
from eprime_solvers.local_search.evaluation.state import Changes
from eprime_solvers.local_search.neighbourhoods.base import Move, Neighbourhood
from eprime_solvers.local_search.neighbourhoods.cost_tables import CostTables

_FEW_VALUES = 16
"""With no more than this, a step to a near value is no better than one to any other."""
_TRIES = 6
_MOST_RANKED = 1000


class ValueMoves(Neighbourhood):
    """Change one variable, swap two, or move an amount between two that share a constraint."""

    name = "values"
    structure = "free"

    def prepare(self) -> None:
        self._alike: defaultdict[Domain, list[int]] = defaultdict(list)
        for variable, domain in zip(self.variables, self.domains, strict=True):
            self._alike[domain].append(variable)
        self._own = dict(zip(self.variables, self.domains, strict=True))
        self._spans = [(domain.lo, domain.hi, len(domain) == 1) for domain in self.domains]
        self._prices = CostTables(self._model, self.variables).of_values()
        self._rivals: defaultdict[int, list[tuple[int, int]]] = defaultdict(list)
        """For a variable, each node that it must differ from, with that constraint."""
        for node in self._model.network.violations:
            kind = self._model.network.nodes[node]
            if isinstance(kind, Violation) and kind.formula.text == "($ == $)":
                for own, other in (kind.formula.reads, kind.formula.reads[::-1]):
                    self._rivals[own].append((other, node))
        self._ranked: dict[int, list[int]] = {}
        self._ranked_at = -1
        self._partners = [self._alike[domain] for domain in self.domains]

    def start(self, wanted: Mapping[int, int]) -> Changes:
        """Small values where there are two or a great many, which is where solutions tend to be."""
        return [
            (variable, wanted.get(variable, self._first_value(domain)))
            for variable, domain in self._own.items()
        ]

    def _first_value(self, domain: Domain) -> int:
        if 2 < domain.size <= 10_000:
            return self.random.choice(domain.values())
        return 0 if 0 in domain else min(domain.lo, domain.hi, key=abs)

    def moves(self) -> Mapping[str, Move]:
        moves = {"change": self._change, "swap": self._swap, "transfer": self._transfer}
        return {**moves, "fewest conflicts": self._fewest_conflicts} if self._rivals else moves

    def _fewest_conflicts(self, at: int, allowance: float) -> Changes | None:
        """Each call in one state gives the next value, by the weight of `!=` that it breaks."""
        variable, values, state = self.variables[at], self.values, self._state
        if self._ranked_at != state.version:
            self._ranked_at, self._ranked = state.version, {}
        if variable not in self._ranked:
            if variable not in self._rivals or self.domains[at].size > _MOST_RANKED:
                return None
            conflicts, weights = dict.fromkeys(self.domains[at].values(), 0.0), state.weights
            for other, violation in self._rivals[variable]:
                if values[other] in conflicts:
                    conflicts[values[other]] += weights[violation]
            own = conflicts.pop(values[variable])
            # Where no `!=` is broken, something else is, and any value may be worth a try.
            ranked = [value for value, weight in conflicts.items() if weight <= own or not own]
            turn = int(self.random.random() * len(ranked))
            ranked = ranked[turn:] + ranked[:turn]
            self._ranked[variable] = sorted(ranked, key=conflicts.__getitem__, reverse=True)
        waiting = self._ranked[variable]
        return ((variable, waiting.pop()),) if waiting else None

    def _change(self, at: int, allowance: float) -> Changes | None:
        variable, random = self.variables[at], self.random.random
        old = self.values[variable]
        lo, hi, is_range = self._spans[at]
        if hi - lo < _FEW_VALUES or (random() < 0.6 and hi - lo < 1 << 50):
            if is_range:
                new = lo + int(random() * (hi - lo))
                return self._priced(((variable, new + (new >= old)),), allowance)
            lo, hi = self.random.choice(self.domains[at])
            new = lo + int(random() * (hi - lo + 1))
        else:
            new = min(max(old + self._step(hi - lo), lo), hi)
        return ((variable, new),) if new != old and new in self.domains[at] else None

    def _priced(self, changes: Changes, allowance: float) -> Changes | None:
        if self._prices:
            for variable, new in changes:
                prices = self._prices[variable]
                allowance -= prices[new] - prices[self.values[variable]]
        return None if allowance < 0 and self._prices else changes

    def _step(self, width: int) -> int:
        """Up or down, and as likely to be near 1 as near 10 or 100."""
        random = self.random
        size = 1 + random.getrandbits(int(random.random() * width.bit_length()))
        return size if random.random() < 0.5 else -size

    def _swap(self, at: int, allowance: float) -> Changes | None:
        variable, partners, values = self.variables[at], self._partners[at], self.values
        for _ in range(_TRIES):
            other = partners[int(self.random.random() * len(partners))]
            if values[other] != values[variable]:
                return self._priced(
                    ((variable, values[other]), (other, values[variable])), allowance
                )
        return None

    def _transfer(self, at: int, allowance: float) -> Changes | None:
        variable, values = self.variables[at], self.values
        lo, hi, _ = self._spans[at]
        new = lo + hi - values[variable] if hi - lo == 1 else values[variable] + self._step(hi - lo)
        siblings = self._siblings(variable)
        if new not in self.domains[at] or not siblings:
            return None
        amount = new - values[variable]
        for _ in range(_TRIES):
            other = self._an_input(self.random.choice(siblings))
            if other != variable and values[other] - amount in self._own.get(other, ()):
                return self._priced(((variable, new), (other, values[other] - amount)), allowance)
        return None

    def _siblings(self, node: int) -> Sequence[int]:
        """The sources of a random node that reads this one and others."""
        users, nodes = self._state.users, self._model.network.nodes
        while users[node]:
            node = self.random.choice(users[node])
            if len(nodes[node].sources) > 1:
                return nodes[node].sources
        return ()

    def _an_input(self, node: int) -> int:
        nodes = self._model.network.nodes
        while not isinstance(nodes[node], Input) and nodes[node].sources:
            node = self.random.choice(nodes[node].sources)
        return node

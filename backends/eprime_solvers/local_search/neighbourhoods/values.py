"""Moves for variables that belong to no structure."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping, Sequence

from eprime_dialects.semantics.domain import Domain
from eprime_solvers.local_search.evaluation.nodes import Input
from eprime_solvers.local_search.evaluation.state import Changes
from eprime_solvers.local_search.neighbourhoods.base import Move, Neighbourhood

_FEW_VALUES = 16
"""With no more than this, a step to a near value is no better than one to any other."""
_TRIES = 6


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
        return {"change": self._change, "swap": self._swap, "transfer": self._transfer}

    def _change(self, at: int, allowance: float) -> Changes | None:
        variable, random = self.variables[at], self.random.random
        old = self.values[variable]
        lo, hi, is_range = self._spans[at]
        if hi - lo < _FEW_VALUES or (random() < 0.6 and hi - lo < 1 << 50):
            if is_range:
                new = lo + int(random() * (hi - lo))
                return ((variable, new + (new >= old)),)
            lo, hi = self.random.choice(self.domains[at])
            new = lo + int(random() * (hi - lo + 1))
        else:
            new = min(max(old + self._step(hi - lo), lo), hi)
        return ((variable, new),) if new != old and new in self.domains[at] else None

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
                return (variable, values[other]), (other, values[variable])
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
                return (variable, new), (other, values[other] - amount)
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

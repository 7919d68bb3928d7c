"""Moves that rearrange the values of a group of variables."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping

from eprime_solvers.local_search.evaluation.state import Changes
from eprime_solvers.local_search.neighbourhoods.base import Move, Neighbourhood

_TRIES = 4


class PermutationMoves(Neighbourhood):
    """Swap two values, insert one elsewhere, or reverse a segment."""

    name = "permutation"
    structure = "permutation"

    def prepare(self) -> None:
        assert self._site.op is not None
        self._bag: tuple[int, ...] = self._site.op.arguments["values"]

    def start(self, wanted: Mapping[int, int]) -> Changes:
        left = Counter(self._bag)
        chosen: dict[int, int] = {}
        for variable in self.variables:
            if variable in wanted and left[wanted[variable]] > 0:
                left[chosen.setdefault(variable, wanted[variable])] -= 1
        rest = list(left.elements())
        self.random.shuffle(rest)
        assert self._site.op is not None
        own = zip(self.variables, self._site.op.named("variables"), strict=False)
        for variable, cell in sorted(own, key=lambda pair: pair[1].domain.size):
            if variable not in chosen:
                fitting = (at for at, value in enumerate(rest) if value in cell.domain)
                chosen[variable] = rest.pop(next(fitting, 0))
        return [(each, chosen[each] if each in chosen else rest.pop()) for each in self.variables]

    def moves(self) -> Mapping[str, Move]:
        if len(set(self._bag)) <= 2:
            return {"swap": self._swap}
        return {"swap": self._swap, "insert": self._insert, "reverse": self._reverse}

    def _swap(self, at: int, allowance: float) -> Changes | None:
        variables, values, random = self.variables, self.values, self.random.random
        variable = variables[at]
        own = values[variable]
        for _ in range(_TRIES):
            other = variables[int(random() * len(variables))]
            if values[other] != own:
                return (variable, values[other]), (other, own)
        others = [other for other in variables if values[other] != own]
        other = self.random.choice(others or variables)
        return (variable, values[other]), (other, own)

    def _insert(self, at: int, allowance: float) -> Changes | None:
        to = int(self.random.random() * len(self.variables))
        segment = self.variables[min(at, to) : max(at, to) + 1]
        old = [self.values[variable] for variable in segment]
        new = old[1:] + old[:1] if at < to else old[-1:] + old[:-1]
        return None if new == old else list(zip(segment, new, strict=True))

    def _reverse(self, at: int, allowance: float) -> Changes | None:
        to = int(self.random.random() * len(self.variables))
        segment = self.variables[min(at, to) : max(at, to) + 1]
        old = [self.values[variable] for variable in segment]
        return None if at == to else list(zip(segment, reversed(old), strict=True))


class SubsetMoves(Neighbourhood):
    """Exchange one value of a set that is written in increasing order."""

    name = "subset"
    structure = "subset"

    def prepare(self) -> None:
        self._universe = self.domains[0].values()

    def start(self, wanted: Mapping[int, int]) -> Changes:
        chosen = [wanted[variable] for variable in self.variables if variable in wanted]
        chosen += self.random.sample(self._universe, len(self.variables))
        members = sorted([*dict.fromkeys(chosen)][: len(self.variables)])
        return list(zip(self.variables, members, strict=True))

    def propose(self, at: int, allowance: float) -> Changes | None:
        members = [self.values[variable] for variable in self.variables]
        if (new := self.random.choice(self._universe)) in members:
            return None
        members[at] = new
        return list(zip(self.variables, sorted(members), strict=True))

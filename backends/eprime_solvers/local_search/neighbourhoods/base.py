"""What a neighbourhood is. See docs/extending/adding-a-neighbourhood.md."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from random import Random
from typing import ClassVar

from eprime_dialects.support.errors import UsageError
from eprime_dialects.support.extensions import Extension
from eprime_solvers.local_search.evaluation.state import Changes, State
from eprime_solvers.local_search.model import Model, Site

Move = Callable[[int, float], Changes | None]


class Neighbourhood(Extension):
    """Proposes changes to the variables of one structure, which keep its constraints true.

    A subclass gives `name`, `structure` and `propose`. One object is made for each structure of
    that kind.
    """

    structure: ClassVar[str]
    """The kind of structure: "free", one that `unrolled-find-structure` marks, or a plug-in's."""

    def __init__(self, site: Site, model: Model, state: State, random: Random) -> None:
        self.variables = site.inputs
        """The structure's variables, in order, as indices into `values`."""
        self.values = state.values
        """The current assignment, which a neighbourhood only reads."""
        self.domains = [model.domain(variable) for variable in site.inputs]
        self.random = random
        self._site, self._model, self._state = site, model, state
        self.prepare()

    def prepare(self) -> None:
        """Called once, before any other method."""

    def start(self, wanted: Mapping[int, int]) -> Changes:
        """First values under which the structure's constraints hold, like those wanted if possible.

        One neighbourhood of each structure must give them.
        """
        return ()

    def propose(self, at: int, allowance: float) -> Changes | None:
        """`(variable, value)` pairs for a move that involves `variables[at]`, or None.

        A move that adds more than `allowance` to the cost will be rejected, and so may be left out.
        """
        return None

    def moves(self) -> Mapping[str, Move]:
        """For a neighbourhood with several kinds of move. Search favours those that gain."""
        return {self.name: self.propose}

    def refresh(self) -> None:
        """Called when the variables have changed other than by its own move."""

    def accepted(self) -> None:
        """Called when the move that it proposed last has been made."""
        self.refresh()

    @classmethod
    def check_definition(cls) -> None:
        if not hasattr(cls, "structure"):
            raise UsageError(f"The neighbourhood {cls.name} does not name its structure")
        if cls.propose is Neighbourhood.propose and cls.moves is Neighbourhood.moves:
            raise UsageError(f"The neighbourhood {cls.name} lacks propose")

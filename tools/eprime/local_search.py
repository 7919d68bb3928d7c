"""What a plug-in needs to add to local search. See docs/extending/adding-a-neighbourhood.md."""

from eprime_passes.structure.survey import mark
from eprime_solvers.local_search.neighbourhoods.base import Neighbourhood

__all__ = ["Neighbourhood", "mark"]

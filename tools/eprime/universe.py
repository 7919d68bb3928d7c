"""The `xdsl.universe` entry point, through which plain `xdsl-opt` sees all that we define."""

from xdsl.universe import Universe

from eprime.compile.registry import our_dialects, our_passes
from eprime_solvers import all_backends

UNIVERSE = Universe(
    all_dialects=our_dialects(), all_passes=our_passes(), all_targets=all_backends()
)

"""The `xdsl.universe` entry point, through which plain `xdsl-opt` sees our dialects and passes."""

from xdsl.universe import Universe

from eprime.compile.registry import our_dialects, our_passes

UNIVERSE = Universe(all_dialects=our_dialects(), all_passes=our_passes())

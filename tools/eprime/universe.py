"""The `xdsl.universe` entry point, through which plain `xdsl-opt` sees all that we define."""

from collections.abc import Callable

from xdsl.passes import ModulePass
from xdsl.universe import Universe

from eprime.compile.plugins import installed_plugins
from eprime.compile.registry import our_dialects, our_passes
from eprime_dialects.support.extensions import OUTSIDE_RUNS
from eprime_solvers import all_backends


def _with_packages(load: Callable[[], type[ModulePass]]) -> Callable[[], type[ModulePass]]:
    """There is no run of ours to look for the constraints and encodings of installed packages."""

    def loader() -> type[ModulePass]:
        for plugin in installed_plugins():
            for extension in plugin.extensions:
                OUTSIDE_RUNS.add(extension)
        return load()

    return loader


# xDSL has a target named "mps" of its own, and a name that is defined twice stops `xdsl-opt`.
UNIVERSE = Universe(
    all_dialects=our_dialects(),
    all_passes={name: _with_packages(load) for name, load in our_passes().items()},
    all_targets={name: load for name, load in all_backends().items() if name != "mps"},
)

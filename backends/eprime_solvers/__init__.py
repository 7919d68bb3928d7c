"""What runs: child processes, a runner for each solver, and our own searches."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from xdsl.utils.target import Target

# fmt: off
BACKENDS = {
    "minion": ("-minion", "minion.backend.MinionBackend",
               "Minion (default; with -run-solver and no Minion installed, -sat)"),
    "gecode": ("-gecode", "flatzinc.backend.GecodeBackend", "FlatZinc for Gecode"),
    "chuffed": ("-chuffed", "flatzinc.backend.ChuffedBackend", "FlatZinc for Chuffed"),
    "or-tools": ("-or-tools", "flatzinc.backend.OrToolsBackend",
                 "FlatZinc for OR-Tools; with no binary, solved as --cp-sat"),
    "cp-sat": ("--cp-sat", "cpsat.backend.CpSatBackend",
               "The model format of OR-Tools' CP-SAT, solved in process"),
    "flatzinc": ("-flatzinc", "flatzinc.backend.FlatZincBackend", "Standard FlatZinc"),
    "choco": ("-choco", "flatzinc.backend.ChocoBackend", "Standard FlatZinc, solved by fzn-choco"),
    "minizinc": ("-minizinc", "flatzinc.backend.MiniZincBackend", "MiniZinc"),
    "sat": ("-sat", "sat.backend.SatBackend", "DIMACS CNF; needs no solver installed"),
    "maxsat": ("-maxsat", "sat.maxsat.MaxSatBackend", "Weighted CNF; needs no solver installed"),
    "smt": ("-smt", "smt.backend.SmtBackend", "SMT-LIB 2"),
    "local-search": ("--local-search", "local_search.backend.LocalSearchBackend",
                     "Local search on the model itself: good answers early, but no proofs"),
    "mip": ("--mip", "mip.backend.MipBackend",
            "A mixed-integer program as an LP file, solved in process by HiGHS"),
    "mps": ("--mps", "mip.backend.MpsBackend", "The same program as an MPS file"),
    "essence-prime": ("--essence-prime", "essence_prime.format.EssencePrimeFormat",
                      "The unrolled instance as a model, to read or to give to Savile Row"),
}
"""For each back end, by its name: its flag, its class, and the flag's help.

The class is a runner in this package or, if it is in a file format.py, one of `eprime_backends`.
"""
# fmt: on
DEFAULT, FALLBACK = "minion", "sat"
"""The back end when no flag names one, and the one that solves if that is not installed."""


def all_backends() -> dict[str, Callable[[], type[Target]]]:
    """A loader for each class, as xDSL's `Universe` takes targets. Nothing is imported yet."""
    return {name: partial(_load, path) for name, (_, path, _) in BACKENDS.items()}


def _load(path: str) -> type[Target]:
    module, _, name = path.rpartition(".")
    package = "eprime_backends" if module.endswith(".format") else __name__
    found: type[Target] = getattr(import_module(f"{package}.{module}"), name)
    return (
        found if package == __name__ else import_module(f"{__name__}.no_solver").as_backend(found)
    )

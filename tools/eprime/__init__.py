"""Essence Prime from Python: `solve`, `solutions`, `translate`, `explain` and `profile`.

The names are imported on first use, so that importing the package costs nothing.
"""

from __future__ import annotations

TYPE_CHECKING = False
if TYPE_CHECKING:
    from eprime.answers.result import EprimeWarning, Result, Solution
    from eprime.api.functions import explain, profile, solutions, solve, translate
    from eprime.api.instance import Instance
    from eprime.api.notebook import Shell
    from eprime.api.program import Program, load, pass_statistics
    from eprime.api.research import features, reduce
    from eprime.commands.batch import run_batch
    from eprime.compile.runtime import TimeLimitError
    from eprime_dialects.support.errors import (
        Diagnostic,
        EprimeError,
        InternalError,
        LimitError,
        ModelError,
        SolverError,
        UnsupportedError,
        UsageError,
        WhereError,
    )

__version__ = "0.2.0"
__all__ = [
    "Diagnostic",
    "EprimeError",
    "EprimeWarning",
    "Instance",
    "InternalError",
    "LimitError",
    "ModelError",
    "Program",
    "Result",
    "Solution",
    "SolverError",
    "TimeLimitError",
    "UnsupportedError",
    "UsageError",
    "WhereError",
    "explain",
    "features",
    "load",
    "pass_statistics",
    "profile",
    "reduce",
    "run_batch",
    "solutions",
    "solve",
    "translate",
]

_HOMES = {
    **dict.fromkeys(__all__, "eprime_dialects.support.errors"),
    **dict.fromkeys(
        ["explain", "profile", "solutions", "solve", "translate"], "eprime.api.functions"
    ),
    **dict.fromkeys(["EprimeWarning", "Result", "Solution"], "eprime.answers.result"),
    **dict.fromkeys(["Program", "load", "pass_statistics"], "eprime.api.program"),
    **dict.fromkeys(["features", "reduce"], "eprime.api.research"),
    "run_batch": "eprime.commands.batch",
    "Instance": "eprime.api.instance",
    "TimeLimitError": "eprime.compile.runtime",
}

if not TYPE_CHECKING:  # so that a type checker still reports a misspelt name

    def __getattr__(name: str) -> object:
        from importlib import import_module

        if name not in _HOMES:
            raise AttributeError(f"module 'eprime' has no attribute '{name}'")
        return getattr(import_module(_HOMES[name]), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]


def load_ipython_extension(shell: Shell) -> None:
    """Called by `%load_ext eprime`: defines the `%%eprime` cell magic."""
    from eprime.api.notebook import register_magic

    register_magic(shell)

"""`--skip`: which passes and rules a run can do without."""

from __future__ import annotations

from collections.abc import Sequence

from eprime.compile.registry import Registry
from eprime_dialects.support.errors import UsageError

NEEDED = {
    "eprime-unroll": "it turns the model into an instance",
    "unrolled-bound-expressions": "it keeps numbers within what later passes and solvers can hold",
    "unrolled-decompose": "it rewrites the constraints that the solver lacks",
    "unrolled-restrict-logic": "it rewrites what the chosen SMT logic lacks",
    "unrolled-name-subterms": "it makes the flat SMT encoding that was asked for",
    "unrolled-flatten": "the back end reads flat constraints",
    "flat-fit-range": "it keeps numbers within what the solver can hold",
    "flat-linearise": "the solver reads only linear constraints",
    "flat-to-sat": "the solver reads only clauses",
    "sat-encode": "the solver reads only clauses",
}
"""With the reason. Every other pass is optional."""


def check_skipped(names: Sequence[str], registry: Registry) -> None:
    for name in names:
        if name in NEEDED:
            raise UsageError(f"The pass {name} cannot be skipped: {NEEDED[name]}")
        if name not in registry.passes:
            registry.search_packages()
        if name not in registry.staged_rules:
            registry.pass_class(name)  # It reports a misspelt name.

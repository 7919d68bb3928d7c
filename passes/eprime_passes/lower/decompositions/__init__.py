"""The library of decompositions, one for each member of `capabilities.DECOMPOSABLE`.

Each gives a term with the same value as the op under every assignment, so that it is right under
any connective. It may add variables that the constraints it posts make functions of the operands.
"""

from __future__ import annotations

from collections.abc import Callable

from eprime_passes.lower.decompositions import (
    counting,
    division,
    functions,
    ordering,
    scheduling,
    tables,
)
from eprime_passes.lower.decompositions.site import Site
from eprime_passes.rewriting.interner import Term

LIBRARY: dict[str, Callable[[Site], Term]] = {
    "alldiff": counting.alldiff,
    "alldiff_except": counting.alldiff,
    "gcc": counting.gcc,
    "count": counting.count,
    "table": tables.table,
    "lex": ordering.lex,
    "circuit": ordering.circuit,
    "inverse": ordering.inverse,
    "cumulative": scheduling.cumulative,
    "element": functions.element,
    "lookup": functions.lookup,
    "min": functions.minimum,
    "max": functions.maximum,
    "abs": functions.magnitude,
    "pow": functions.power,
    "div": division.quotient,
    "mod": division.remainder,
}

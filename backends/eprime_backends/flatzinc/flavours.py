"""What each reader of FlatZinc accepts, and gets right, beyond the standard predicates."""

from __future__ import annotations

from collections.abc import Mapping
from typing import NamedTuple

from eprime_backends.cpsat.large_numbers import CP_SAT_MAX_TOTAL
from eprime_dialects.support.capabilities import Capabilities

KEYWORDS = frozenset(
    """annotation any array bool case constraint default else elseif endif enum false float
    function if include int let maximize minimize of output par predicate record satisfy set show
    show_cond solve string test then true tuple type var variant_record where
    bool_search bounds complete domain indomain_max indomain_min indomain_reverse_split
    indomain_split input_order int_search output_var seq_search val""".split()  # noqa: SIM905
)
"""The words of the format, and the annotations that a variable of the same name would hide."""


_SPECIAL_FORMS = {"table_iff", "table_implies", "lex_strict", "cumulative_fixed"}
"""The keys of `Flavour.calls` that name no constraint of the IR."""


class Flavour(NamedTuple):
    solver: str
    """Its name in messages."""
    max_int: int
    calls: Mapping[str, str]
    """Templates for its own predicates, by the name of the op or of a special form of it."""
    implication: str | None = None
    """The template for `control -> name(arguments)`, for comparisons and sums."""
    domain: str = ""
    """The annotation that asks for domain consistency."""
    eager: bool = False
    """Whether its global constraints take memory for every value of their variables."""
    implies_sums: bool = True
    """Whether `implication` serves for sums, and not only to compare two variables."""
    max_total: int | None = None
    unrolls_time: bool = False
    """Whether a `cumulative` with variable demands and capacity takes memory per time point."""
    lists_holes: bool = False
    """Whether it turns `x != 5` into a domain, which it then writes out value by value."""

    @property
    def capabilities(self) -> Capabilities:
        own = set(self.calls) - _SPECIAL_FORMS
        return Capabilities(
            native=frozenset({"element", "lookup", "min", "max", "abs", "div", *own}),
            reified=frozenset({"table"} if "table_iff" in self.calls else ()),
            division="natural",
            max_int=self.max_int,
            max_total=self.max_total,
            needs_goal=True,
        )


_HALF_REIFIED = "{name}_imp({arguments},{control})"
STANDARD_EXTREMES = {"min": "array_int_minimum({1},{0})", "max": "array_int_maximum({1},{0})"}
CHUFFED_MAX_INT = 499_999_999
GECODE_MAX_INT = 2**31 - 2

GECODE = Flavour(
    "Gecode",
    GECODE_MAX_INT,
    {
        **STANDARD_EXTREMES,
        "mod": "int_mod({0},{1},{2})",
        "count": "count({0},{1},{2})",
        "alldiff": "all_different_int({0})",
        "gcc": "gecode_global_cardinality({0},{1},{2})",
        "table": "gecode_table_int({0},{1})",
        "table_iff": "gecode_table_int_reif({0},{1},{2})",
        "table_implies": "gecode_table_int_imp({0},{1},{2})",
        "lex": "array_int_lq({0},{1})",
        "lex_strict": "array_int_lt({0},{1})",
        "cumulative": "cumulatives({0},{1},{2},{3})",
        "circuit": "gecode_circuit(1,{0})",
        "inverse": "inverse_offsets({0},1,{1},1)",
        "nvalue": "nvalue({0},{1})",
        "regular": "gecode_regular({0},{1},{2},{3},{4},{5})",
        "bin_packing": "gecode_bin_packing_load({0},{1},{2},1)",
        "diffn": "gecode_nooverlap({0},{2},{1},{3})",
    },
    _HALF_REIFIED,
    " :: domain",
    unrolls_time=True,
)

# This is what 0.13.2, the newest release, shares with later versions. They name the minimum and
# maximum of an array differently, and only they half-reify sums.
CHUFFED = Flavour(
    "Chuffed",
    CHUFFED_MAX_INT,
    {
        "alldiff": "fzn_all_different_int({0})",
        "table": "chuffed_table_int({0},{1})",
        "lex": "lex_lesseq_int({0},{1})",
        "lex_strict": "lex_less_int({0},{1})",
        "cumulative": "chuffed_cumulative_vars({0},{1},{2},{3})",
        "cumulative_fixed": "chuffed_cumulative({0},{1},{2},{3})",
        "regular": "chuffed_regular({0},{1},{2},{3},{4},{5})",
        "subcircuit": "chuffed_subcircuit({0},1)",
    },
    _HALF_REIFIED,
    eager=True,
    implies_sums=False,
)

OR_TOOLS = Flavour(
    "OR-Tools",
    2**60,
    {
        **STANDARD_EXTREMES,
        "mod": "int_mod({0},{1},{2})",
        "alldiff": "fzn_all_different_int({0})",
        "table": "ortools_table_int({0},{1})",
    },
    max_total=CP_SAT_MAX_TOTAL,
)

# The reader is not known, so this keeps to what the weakest of them, Chuffed, gets right.
STANDARD = Flavour("standard FlatZinc", CHUFFED_MAX_INT, {}, eager=True)

"""The passes that take a model from the `eprime` dialect down to what a back end accepts."""

from __future__ import annotations

from collections.abc import Callable
from importlib import import_module
from typing import TYPE_CHECKING

from eprime_dialects.support import released_names as released_names

if TYPE_CHECKING:
    from xdsl.passes import ModulePass

_PASSES = {
    "eprime-unroll": "unroll.unroll:UnrollPass",
    "unrolled-simplify": "normalise.simplify:SimplifyPass",
    "unrolled-delete-vars": "normalise.simplify:DeleteVarsPass",
    "unrolled-identical-cse": "normalise.cse:IdenticalCsePass",
    "unrolled-active-cse": "normalise.cse:ActiveCsePass",
    "unrolled-filter-domains": "reformulate.filter.filter_domains:FilterDomainsPass",
    "unrolled-recognise-choices": "reformulate.recognise.recognise:RecogniseChoicesPass",
    "unrolled-recognise-globals": "reformulate.recognise.recognise:RecogniseGlobalsPass",
    "unrolled-aggregate": "reformulate.aggregate.aggregate:AggregatePass",
    "unrolled-ac-cse": "reformulate.ac_cse.ac_cse:AcCsePass",
    "unrolled-tabulate": "reformulate.tabulate.tabulate:TabulatePass",
    "unrolled-factor-encoding": "reformulate.tabulate.factor_encoding:FactorEncodingPass",
    "unrolled-remove-redundant-vars": "reformulate.redundant_vars:RemoveRedundantVarsPass",
    "unrolled-break-symmetry": "reformulate.symmetry.symmetry:BreakSymmetryPass",
    "unrolled-bound-expressions": "lower.bound_expressions.bound_expressions:BoundExpressionsPass",
    "unrolled-tours": "specialise.tours:ToursPass",
    "unrolled-bound-distinct-cells": "specialise.distinct_cells:DistinctCellsPass",
    "unrolled-value-literals": "specialise.value_literals:ValueLiteralsPass",
    "unrolled-decompose": "lower.decompose:DecomposePass",
    "unrolled-restrict-logic": "lower.restrict_logic.restrict_logic:RestrictLogicPass",
    "unrolled-name-subterms": "lower.name_subterms:NameSubtermsPass",
    "unrolled-find-structure": "structure.find_structure:FindStructurePass",
    "unrolled-flatten": "lower.flatten.flatten:FlattenPass",
    "flat-fit-range": "lower.fit_range:FitRangePass",
    "flat-linearise": "lower.linearise.linearise:LinearisePass",
    "flat-aggregate-differences": "sat.prepare.aggregate_differences:AggregateDifferencesPass",
    "flat-share-sums": "sat.prepare.share_sums:ShareSumsPass",
    "flat-to-sat": "sat.from_flat.flat_to_sat:FlatToSatPass",
    "sat-detect-amo": "sat.detect_amo.detect_amo:DetectAmoPass",
    "sat-encode": "sat.to_clauses:EncodePass",
}


def _loader(place: str) -> Callable[[], type[ModulePass]]:
    module, _, name = place.partition(":")
    return lambda: getattr(import_module(f"{__name__}.{module}"), name)


def all_passes() -> dict[str, Callable[[], type[ModulePass]]]:
    """Each pass by name. A pass is imported when its loader is called."""
    return {name: _loader(place) for name, place in _PASSES.items()}

"""The pass that runs the analyses in turn."""

from __future__ import annotations

from dataclasses import dataclass

from xdsl.context import Context
from xdsl.dialects.builtin import ModuleOp
from xdsl.passes import ModulePass

from eprime_passes.rewriting.sweep import check_unrolled, remove_dead_ops
from eprime_passes.structure.cheapest import find_best_indices, find_cheapest
from eprime_passes.structure.definitions import find_definitions
from eprime_passes.structure.invariants import find_circuits, find_increasing, find_permutations
from eprime_passes.structure.one_sided import (
    claim_names,
    find_one_sided,
    gather_flags,
    name_objective,
)
from eprime_passes.structure.routes import find_carried
from eprime_passes.structure.schedules import find_schedule, resources_of
from eprime_passes.structure.survey import Survey, mark


@dataclass(frozen=True)
class FindStructurePass(ModulePass):
    """Mark what local search can compute, and the constraints that its moves can keep true.

    require(alldiff(x))  →  the same, and structure(x) kind="permutation"
    require(y >= a), require(y >= b), minimising y + z
                         →  the same, and structure(y, max(a, b)) kind="computed"

    Marks that are there already keep their variables. An objective that is a `max`, or a count of
    conditions, gets variables of its own, which bound it. Keeps the solution set.
    """

    name = "unrolled-find-structure"

    def apply(self, ctx: Context, op: ModuleOp) -> None:
        check_unrolled(op, self.name)
        survey = Survey(op)
        find_circuits(survey)
        find_carried(survey)
        find_permutations(survey)
        find_definitions(survey, {start for each in resources_of(survey) for start in each.starts})
        names = name_objective(survey)
        find_schedule(survey, names or survey.costs())
        claim_names(survey, names)
        find_cheapest(survey)
        find_best_indices(survey)
        gather_flags(survey)
        find_one_sided(survey)
        find_increasing(survey)
        survey.sort()
        for structure in survey.structures:
            mark(survey.build, structure.kind, structure.keeps, **structure.arguments)
        remove_dead_ops(op)

"""Numbers that describe an instance, for algorithm selection. See docs/guide/batch.md.

Raise `VERSION` whenever a feature is added, or the meaning of one changes.
"""

from __future__ import annotations

import json
from collections import Counter
from collections.abc import Sequence
from math import fsum, log2, sqrt

from xdsl.dialects.builtin import ModuleOp

from eprime.compile.driver import Driver
from eprime.compile.pipeline import unroll_step
from eprime_dialects import unrolled
from eprime_dialects.semantics.relations import EQ, NE
from eprime_dialects.support.base import Op, Value
from eprime_dialects.support.blocks import ops_of
from eprime_passes.reformulate.recognise.model import components
from eprime_passes.rewriting.global_constraints import GLOBAL_OPS

VERSION = 1
Features = dict[str, int | float]

_KINDS = (
    *("not", "and", "or", "iff", "in", "compare", "sum", "product", "div", "mod", "pow", "abs"),
    *("min", "max", "element", "lookup", "count", "alldiff", "alldiff_except", "gcc", "table"),
    *("lex", "cumulative", "circuit", "inverse", "global"),
)
_SAMPLE = 200
"""Neighbours are counted for about this many variables, since for all it takes quadratic time."""


def features_of(driver: Driver, model: ModuleOp) -> Features:
    """The model is unrolled in one fixed way, so that no flag or plug-in pass changes them."""
    plain = driver.plain("-sat -O0 -S0 -identical-cse")
    plain.run_passes([unroll_step(plain.options)], module := model.clone())
    ops = list(ops_of(module))
    variables = [op.value for op in ops if isinstance(op, unrolled.VarOp)]
    constraints = [op.condition for op in ops if isinstance(op, unrolled.RequireOp)]
    features = {
        **_domains(variables),
        **_expressions(ops, constraints),
        **_sums(ops),
        **_graph(variables, [_scope([each]) for each in constraints]),
        **_objective([op for op in ops if isinstance(op, unrolled.ObjectiveOp)]),
    }
    return {name: round(value, 6) for name, value in features.items()}


def features_text(features: Features) -> str:
    document = {"format": "eprime-features", "version": VERSION, "features": features}
    return json.dumps(document, indent=1) + "\n"


def _summary(name: str, values: Sequence[int]) -> Features:
    values = values or [0]
    mean = sum(values) / len(values)
    deviation = sqrt(fsum((value - mean) ** 2 for value in values) / len(values))
    figures = {"min": min(values), "mean": mean, "max": max(values), "sd": deviation}
    return {f"{name}_{suffix}": figure for suffix, figure in figures.items()}


def _domains(variables: Sequence[Value]) -> Features:
    sizes = [variable.domain.size for variable in variables]
    return {
        "variables": len(variables),
        "boolean_variables": sum(variable.is_bool for variable in variables),
        "domains_with_holes": sum(len(variable.domain) > 1 for variable in variables),
        "search_space_bits": fsum(map(log2, sizes)),
        **_summary("domain_size", sizes),
    }


def _expressions(ops: Sequence[Op], constraints: Sequence[Value]) -> Features:
    depths: dict[Value, int] = {}
    expressions = [op for op in ops if isinstance(op, unrolled.ExpressionOp) and op.args]
    for op in expressions:
        depths[op.value] = 1 + max(depths.get(arg, 0) for arg in op.args)
    uses = Counter(arg for op in expressions for arg in op.args)
    kinds = Counter(op.name.partition(".")[2] for op in expressions)
    globals_ = [op for op in expressions if type(op) in GLOBAL_OPS]
    tables = [op for op in globals_ if isinstance(op, unrolled.TableOp)]
    return {
        "constraints": len(constraints),
        "expressions": len(expressions),
        "shared_expressions": sum(uses[op.value] > 1 for op in expressions),
        "nested_globals": sum(op.value in uses for op in globals_),
        **_summary("depth", [depths.get(each, 0) for each in constraints]),
        **{f"ops_{kind}": kinds[kind] for kind in _KINDS},
        **_summary("global_size", [len(op.args) for op in globals_]),
        **_summary("table_rows", [len(op.rows.data) for op in tables]),
    }


def _sums(ops: Sequence[Op]) -> Features:
    sums = [op for op in ops if isinstance(op, unrolled.CompareOp | unrolled.SumOp)]
    weights = [{abs(coeff) for coeff in op.coeffs.data} or {0} for op in sums]
    boolean = [all(arg.hi - arg.lo <= 1 for arg in op.args) for op in sums]
    cardinality = sum(
        is_so and len(each) == 1 for is_so, each in zip(boolean, weights, strict=True)
    )
    relations = Counter(op.relation.data for op in sums if isinstance(op, unrolled.CompareOp))
    return {
        "cardinality_sums": cardinality,
        "pseudo_boolean_sums": sum(boolean) - cardinality,
        "integer_sums": len(sums) - sum(boolean),
        "equalities": relations[EQ],
        "disequalities": relations[NE],
        "inequalities": relations.total() - relations[EQ] - relations[NE],
        **_summary("sum_terms", [len(op.args) for op in sums]),
        **_summary("sum_largest_weight", [max(each) for each in weights]),
        **_summary("sum_distinct_weights", [len(each) for each in weights]),
    }


def _scope(roots: Sequence[Value]) -> set[Value]:
    """The variables that these expressions depend on."""
    reached, waiting = set(roots), list(roots)
    while waiting:
        new = set(waiting.pop().op.args) - reached
        reached |= new
        waiting += new
    return {value for value in reached if isinstance(value.op, unrolled.VarOp)}


def _graph(variables: Sequence[Value], scopes: Sequence[set[Value]]) -> Features:
    scopes_of: dict[Value, list[set[Value]]] = {variable: [] for variable in variables}
    for scope in scopes:
        for variable in scope:
            scopes_of[variable].append(scope)
    sample = variables[:: max(1, len(variables) // _SAMPLE)]
    neighbours = [len({each}.union(*scopes_of[each])) - 1 for each in sample]
    sizes = list(map(len, components(variables, lambda each: map(id, scopes_of[each]))))
    return {
        "constraints_per_variable": len(scopes) / max(len(variables), 1),
        "unconstrained_variables": sum(not each for each in scopes_of.values()),
        "components": len(sizes),
        "largest_component": max(sizes, default=0),
        "density": sum(neighbours) / max(len(sample) * (len(variables) - 1), 1),
        **_summary("arity", [len(scope) for scope in scopes]),
        **_summary("degree", [len(each) for each in scopes_of.values()]),
        **_summary("neighbours", neighbours),
    }


def _objective(objectives: Sequence[unrolled.ObjectiveOp]) -> Features:
    levels = [level for op in objectives for level in op.args]
    return {
        "objective_levels": len(levels),
        "maximises": sum(op.maximise.data for op in objectives),
        "objective_variables": len(_scope(levels)),
        "objective_range": levels[0].hi - levels[0].lo if levels else 0,
    }

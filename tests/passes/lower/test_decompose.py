"""Each decomposition keeps the solutions, and their number, in every context."""

import pytest
from support.unrolled_brute_force import module_of, solutions
from support.unrolled_cases import CASES, CONTEXTS
from xdsl.context import Context

from eprime_dialects import unrolled
from eprime_dialects.semantics.domain import BOOL, Domain
from eprime_dialects.semantics.matrix import Rows
from eprime_dialects.support.blocks import ops_of
from eprime_dialects.support.errors import UsageError
from eprime_passes.lower.decompose import DecomposePass, functions
from eprime_passes.lower.decompose.decompose import decomposable_names
from eprime_passes.rewriting.global_constraints import name_of

TARGETS = [
    DecomposePass(),
    DecomposePass(pairwise=True, native=("mod",), division="natural"),
    DecomposePass(native=("alldiff", "element", "lookup", "div", "max"), division="natural"),
]
HUGE = Domain.interval(-(10**12), 10**12)


def names_in(module):
    return {name_of(op) for op in ops_of(module)}


def check(target, domains, constraint, context):
    module = module_of(domains, constraint, context)
    expected = solutions(module)
    target.apply(Context(), module)
    module.verify()
    assert names_in(module) & (decomposable_names() | {"make_table"}) <= set(target.native)
    for op in ops_of(module):
        if type(op) in (unrolled.DivOp, unrolled.ModOp):
            assert op.args[0].lo >= 0 and op.args[1].lo >= 1
    assert solutions(module) == expected


@pytest.mark.parametrize(("name", "context"), CONTEXTS)
def test_solutions_are_kept(name, context):
    for target in TARGETS:
        check(target, *CASES[name], context)


@pytest.mark.parametrize("bases", [range(-3, 4), range(-1, 2), BOOL, [-2]])
def test_powers_that_are_not_tabulated(bases, monkeypatch):
    monkeypatch.setattr(functions, "_TABULATED_PAIRS", 0)
    for target in TARGETS:
        check(target, [bases, range(-2, 5)], lambda b, *x: b.pow(*x), "reified")


def test_a_large_constant_exponent():
    check(DecomposePass(), [[-2, 0, 1]], lambda b, x: b.pow(x, 65), "reified")


def test_a_hint_keeps_the_products_of_a_power_small():
    def constraint(b, x, y):
        b.hint(b.pow(x, y), Domain.interval(0, 1000))
        return b.le(b.pow(x, y), 1000)

    module = module_of([range(1, 200), range(1, 12)], constraint)
    DecomposePass(native=("min", "max")).apply(Context(), module)
    assert max(op.value.hi for op in ops_of(module) if op.results) <= 1000


def test_a_table_with_many_columns():
    rows = Rows([(0,) * 70, (1,) * 69 + (2,), (2,) * 70])
    check(
        DecomposePass(),
        [range(3)] * 2,
        lambda b, x, y: b.make(unrolled.TableOp, (*[x] * 69, y), (rows,), BOOL),
        "reified",
    )


@pytest.mark.parametrize(("context", "kept"), [("plain", True), ("negated", False)])
def test_native_means_top_level(context, kept):
    module = module_of(*CASES["alldiff-pairs"], context)
    DecomposePass(native=("alldiff",), reified=("alldiff",)).apply(Context(), module)
    assert "alldiff" in names_in(module)
    DecomposePass(native=("alldiff",)).apply(Context(), module)
    assert ("alldiff" in names_in(module)) == kept


def test_long_vectors_give_shallow_expressions():
    module = module_of([range(3)] * 4000, lambda b, *x: b.lex(x[:2000], x[2000:], True), "negated")
    DecomposePass().apply(Context(), module)
    depth = {}
    for op in ops_of(module):
        if op.results:
            depth[op.value] = 1 + max((depth[arg] for arg in op.args), default=0)
    assert max(depth.values()) < 150
    assert len(depth) < 30_000


@pytest.mark.parametrize(
    "constraint",
    [
        lambda b, *x: b.alldiff(x),
        lambda b, *x: b.cumulative(x, [10**9] * 3, [1, 2, 2], 3),
        lambda b, *x: b.gcc(x, [1, 10**9], [1, 1]),
        lambda b, *x: b.circuit(x, 1),
        lambda b, x, y, z: b.eq(b.mod(x, y), b.div(y, z)),
        lambda b, x, y, z: b.eq(b.pow(b.max([b.min([x, 1]), -1]), y), z),
    ],
)
def test_huge_domains_are_not_enumerated(constraint):
    module = module_of([HUGE] * 3, constraint, "reified")
    DecomposePass().apply(Context(), module)
    assert not names_in(module) & decomposable_names()
    assert len(ops_of(module)) < 300


@pytest.mark.parametrize("options", [{"native": ("alldif",)}, {"division": "up"}])
def test_unknown_options_are_refused(options):
    with pytest.raises(UsageError):
        DecomposePass(**options).apply(Context(), module_of(*CASES["table"]))

"""Each global constraint agrees with the reference evaluator: folded, decomposed and propagated."""

import random
from itertools import product

import pytest
from xdsl.context import Context

import eprime
from eprime.reference import Evaluator
from eprime.reference.global_constraints import MEANINGS
from eprime_dialects.support.blocks import ops_of
from eprime_frontend.model import load_model
from eprime_frontend.source import Source
from eprime_passes.reformulate.filter.propagators.constraint import post_global
from eprime_passes.reformulate.filter.store import ConflictError, Store
from eprime_passes.rewriting.global_constraints import GLOBAL_OPS, Signatures, definition_of
from eprime_passes.unroll.unroll import UnrollPass

X = "find x : matrix indexed by [int(0..3)] of int(0..3) "
CALLS = [
    "allDiff(x)",
    "alldifferent_except(x, 0)",
    "atleast(x, [2, 1], [0, 3])",
    "atmost(x, [1, 0], [0, 3])",
    "gcc([x[0], x[1], x[2]], [0, 1], [x[3], 1])",
    "table([x[0], x[1], x[2]], [[0, 1, 2], [1, 1, 3], [2, 0, 7]])",
    "tableshort(x, [[[1, 0], [2, 1]], [[4, 3]]])",
    "circuit(x)",
    "inverse([x[0], x[1]], [x[2], x[3]; int(0..1)])",
    "cumulative([x[0], x[1], 1], [2, x[2], 1], [1, 2, x[3]], 3)",
    "disjunctive([x[0], x[1], x[2]], [1, 2, x[3] - 1])",
    "diffn([x[0], x[1], 1], [0, x[2], 1], [2, 1, x[3] + 1], [2, 2, 1])",
    "diffn([x[0], x[1], 1], [0, x[2], 1], [2, 0, x[3] - 1], [2, 2, 1])",
    "nvalue(x[0], [x[1], x[2], x[3], x[1], 2])",
    "nvalue(2, [x[0] * x[1] * 1000, x[2] * 1000 + x[3], 1000 * x[3]])",
    "regular(x, [[1, 2, 0; int(0..2)], [2, 3, 1; int(0..2)], [0, 3, 3; int(0..2)]], 1, [1, 3])",
    "regular([x[0], 1, x[2], x[0]], [[5, 0], [0, 9]; int(0, 5)], 0, [5])",
    "regular([1, x[3]], [[2, 1, 2], [1, 2, 0]], 1, [2])",
    "binPacking([x[0], 3], [x[1], x[2], x[3], 1], [1, 2, 2, 1])",
    "binPacking([x[0], x[0], 2; int(0..2)], [x[1], x[2], x[3]], [1, 2, 1])",
    "subcircuit(x)",
    "subcircuit([x[0] + 1, x[1] + 2, x[2] + 2, x[3], 1])",
    "subcircuit([x[0], x[1], x[2]])",
]
CONSTANT_CALLS = {
    "nvalue(0, [])": True,
    "nvalue(2, [4, 4, 5])": True,
    "subcircuit([])": True,
    "subcircuit([1, 2, 3, 4])": True,
    "subcircuit([3, 2, 4, 1])": True,
    "subcircuit([2, 1, 4, 3])": False,
    "regular([], [[1]], 1, [1])": True,
    "regular([1, 2], [[2, 0], [0, 1]], 1, [1])": True,
    "regular([1, 3], [[2, 0], [0, 1]], 1, [1])": False,
    "binPacking([5, 0], [1, 1], [2, 3])": True,
    "binPacking([0, 0], [3], [0])": False,
    "binPacking([], [], [])": True,
}


def load(text):
    return load_model(Source("model", text), constraints=Signatures())


def test_every_constraint_has_a_call_here_and_a_meaning():
    assert {call.partition("(")[0] for call in CALLS} == set(Signatures())
    assert set(Signatures()) <= {"table", *MEANINGS}


@pytest.mark.parametrize("call", CALLS)
def test_solutions_at_the_top_level_and_under_a_connective(call):
    models = {"-O2": f"{X}such that {call}", "-O0": f"{X}find b : bool such that b <-> {call}"}
    for level, model in models.items():
        expected = [(s["x"].tolist(), s.get("b")) for s in Evaluator(load(model)).solutions()]
        assert 0 < sum(b is not False for _, b in expected) < 256
        found = eprime.solutions(model, flags=f"-sat {level}")
        assert sorted((s["x"], s.get("b")) for s in found) == expected


@pytest.mark.parametrize(("call", "truth"), CONSTANT_CALLS.items())
def test_constant_arguments(call, truth):
    model = f"letting t = {call} find b : bool such that b = t"
    assert Evaluator(load(model)).lettings["t"] == truth
    assert eprime.solve(model, flags="-sat")["b"] == truth


@pytest.mark.parametrize("call", CALLS)
def test_propagators_keep_every_supported_value(call):
    module = load(f"{X}such that {call}")
    UnrollPass().apply(Context(), module)
    rng = random.Random(call)
    for op in [op for op in ops_of(module) if type(op) in GLOBAL_OPS]:
        values, holds = list(dict.fromkeys(op.args)), definition_of(op).checker(op)
        nodes = tuple(map(values.index, op.args))
        for _ in range(60):
            store = Store([*[value.domain for value in values], op.value.domain])
            store.limit = 10**9
            store.fix(len(values), 1)
            for node, value in enumerate(values):
                options = [v for v in value.domain.values() if v < 6 or v % 1000 == 0]
                store.keep_values(node, rng.sample(options, rng.randint(1, min(len(options), 3))))
            domains = [
                [v for v in store.values(node) if v < 6 or v % 1000 == 0]
                for node in range(len(values))
            ]
            rows = [row for row in product(*domains) if holds([row[node] for node in nodes])]
            try:
                post_global(store, len(values), nodes, op, {})
                store.propagate()
            except ConflictError:
                assert not rows
            assert all(store.contains(node, v) for row in rows for node, v in enumerate(row))


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        ("regular(x, [[1, 1]], 2, [1])", "2 is not a state"),
        ("regular(x, [[1, 1], [1]], 1, [1])", "same indices"),
        ("regular(x, [[1, 1; int(1, 3)]], 1, [1])", "one range"),
        ("binPacking([1, 2], x, [1, 1])", "one length"),
        ("binPacking([1, 2], x, [1, 1, -1, 1])", "cannot be negative"),
        ("subcircuit([x[0], x[1]; int(1, 3)])", "one range"),
    ],
)
def test_bad_arguments_are_refused_at_the_call(call, cause):
    with pytest.raises(eprime.ModelError, match=f":2:3: .*{cause}"):
        eprime.translate(f"{X}such that\n  {call}")


def test_the_new_names_are_still_free_for_variables():
    model = "letting regular = 2 find nvalue, subcircuit : int(1..2) such that "
    result = eprime.solve(model + "nvalue(regular, [nvalue, subcircuit]), nvalue = 1", flags="-sat")
    assert result["subcircuit"] == 2

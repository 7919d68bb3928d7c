"""Filtering against brute force, on seeded random IR."""

import random
from contextlib import suppress
from itertools import permutations

import pytest
from support.filter_oracle import RandomInstance, assignments, solutions
from xdsl.context import Context
from xdsl.dialects.builtin import ModuleOp

from eprime_dialects import unrolled
from eprime_dialects.semantics.domain import Domain
from eprime_dialects.support.blocks import ops_of
from eprime_passes.constraints.alldiff import AllDiffPropagator
from eprime_passes.reformulate.filter.filter_domains import STRENGTHS, FilterDomainsPass
from eprime_passes.reformulate.filter.network import Network
from eprime_passes.reformulate.filter.store import ConflictError, Store
from eprime_passes.rewriting.builder import Builder


def check_solutions_are_kept(seed):
    module = RandomInstance(seed).module
    expected = solutions(module)
    strength = STRENGTHS[seed % len(STRENGTHS)]
    FilterDomainsPass(strength, extend=seed % 7 > 1, delete=seed % 3 > 0).apply(Context(), module)
    module.verify()
    assert solutions(module) == expected, f"seed {seed}"


def check_assignments_are_judged(seed):
    """Fix the variables one by one: no true value is lost, and at the end all are known."""
    module = RandomInstance(seed).module
    rng = random.Random(seed)
    everything = list(assignments(module))
    satisfying = [entry for entry in everything if entry[1]]
    for known, holds in rng.sample(everything, 4) + rng.sample(satisfying, min(len(satisfying), 4)):
        survived = False
        with suppress(ConflictError):
            network = Network(ops_of(module))
            store = network.store
            store.limit = 10**6
            store.propagate()
            nodes = list(enumerate(network.values))
            for node, value in rng.sample(nodes, len(nodes)):
                if type(value.op) is unrolled.VarOp or (holds and rng.random() < 0.3):
                    store.fix(node, known[value])
                    store.propagate()
            survived = True
            for node, value in nodes:
                assert store.lo[node] == store.hi[node] == known[value], f"seed {seed}"
        assert survived == holds, f"seed {seed}"


@pytest.mark.parametrize("start", range(0, 400, 100))
def test_filtering_keeps_the_solution_set(start):
    for seed in range(start, start + 100):
        check_solutions_are_kept(seed)


@pytest.mark.parametrize("start", range(1000, 1300, 100))
def test_propagation_accepts_just_the_solutions(start):
    for seed in range(start, start + 100):
        check_assignments_are_judged(seed)


def test_alldiff_keeps_just_the_values_of_some_matching():
    rng = random.Random(0)
    for _ in range(300):
        count = rng.randint(3, 5)
        pool = range(count + rng.randint(0, 1))
        choices = [rng.sample(pool, rng.randint(2, 3)) for _ in range(count)]
        rows = [r for r in permutations(pool, count) if all(map(list.__contains__, choices, r))]
        store = Store([*map(Domain.of_values, choices), Domain.single(1)])
        store.limit = 10**6
        AllDiffPropagator(store, count, range(count))
        if not rows:
            with pytest.raises(ConflictError):
                store.propagate()
            continue
        store.propagate()
        expected = [Domain.of_values(column) for column in zip(*rows, strict=True)]
        assert [store.domain(node) for node in range(count)] == expected


THREE = Domain.interval(0, 2)
GLOBALS = {
    "circuit": (5, 4, lambda b, v: b.circuit(v, 0)),
    "inverse": (6, 2, lambda b, v: b.inverse(v[:3], THREE, v[3:], THREE)),
    "cumulative": (6, 4, lambda b, v: b.cumulative(v[:3], [v[3], 2, 3], [2, v[4], 1], v[5])),
    "gcc": (6, 2, lambda b, v: b.gcc(v[:4], [0, 1, 2], [v[4], v[5], v[0]])),
    "lex": (6, 2, lambda b, v: b.lex(v[:3], v[3:], True)),
    "alldiff_except": (5, 2, lambda b, v: b.alldiff(v, 0)),
}


def check_global(name, seed):
    count, top, make = GLOBALS[name]
    rng = random.Random(seed)
    module = ModuleOp([])
    b = Builder(module.body.block)
    choices = [rng.sample(range(top + 1), rng.choice([1, 2, 3, 3])) for _ in range(count)]
    cells = [b.variable(Domain.of_values(values)) for values in choices]
    b.require(make(b, cells))
    b.emit(unrolled.SearchOp, cells, ("static", True))
    expected = solutions(module)
    FilterDomainsPass("SAC", extend=True, delete=True).apply(Context(), module)
    assert solutions(module) == expected, f"seed {seed}"
    return bool(expected)


@pytest.mark.parametrize("name", GLOBALS)
def test_a_global_constraint_keeps_its_solutions(name):
    assert sum(check_global(name, seed) for seed in range(60)) > 3

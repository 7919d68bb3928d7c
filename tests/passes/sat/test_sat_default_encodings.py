"""The default encodings and the machinery of `sat-encode`, against brute force."""

import random
from itertools import product

import pytest
from pysat.solvers import Solver
from support.sat_brute_force import clauses_of
from xdsl.context import Context
from xdsl.dialects.builtin import ModuleOp

from eprime_dialects import sat
from eprime_dialects.cnf.clauses import Cnf
from eprime_dialects.sat import FALSE, TRUE, Group
from eprime_dialects.support.blocks import Inserter
from eprime_dialects.support.errors import ClauseLimitError, UsageError
from eprime_dialects.support.extensions import Extensions
from eprime_passes.sat import encodings
from eprime_passes.sat.encodings.base import AmoEncoding, pairwise
from eprime_passes.sat.to_clauses import EncodePass


def encoded(variables, ops, **options):
    module = ModuleOp([])
    inserter = Inserter(module.body.block)
    inserter.emit(sat.ProblemOp, (), (variables,))
    for cls, *data in ops:
        inserter.emit(cls, (), (*data, ""))
    EncodePass(**options).apply(Context(), module)
    module.verify()
    return clauses_of(module)


def random_groups(rng, cnf):
    groups = []
    for _ in range(rng.randint(1, 6)):
        size = rng.choice([1, 1, 2, 3, 14])
        step = rng.choice([1, 1, 1, 2])
        even = range(step, step * size + 1, step)
        weights = even if rng.random() < 0.7 else sorted(rng.sample(range(1, 30), size))
        ordered = rng.random() < 0.8
        if not ordered:
            weights = sorted(rng.choices(weights, k=size))
        groups.append(Group(ordered, tuple(weights), tuple(cnf.fresh_many(size))))
    return tuple(groups)


def assume(group, choice):
    """The literals that give a group the weight at a place, counted from 1; 0 for none."""
    return [
        literal if place == choice or (group.ordered and place < choice) else -literal
        for place, literal in enumerate(group.literals, 1)
    ]


@pytest.mark.parametrize("functional", [True, False])
@pytest.mark.parametrize("oversize", [False, True])
def test_tree_and_adder_sums(oversize, functional):
    for seed in range(150):
        rng, cnf = random.Random(seed), Cnf()
        groups = random_groups(rng, cnf)
        relation = rng.choice(["le", "eq"])
        bound = rng.randint(-1, sum(group.weights[-1] for group in groups) + 1)
        guard, reified = rng.choice([TRUE, TRUE, FALSE, cnf.fresh(), -cnf.fresh()]), seed % 3 == 0
        op = (sat.PbOp, groups, relation, bound, "sum", guard, reified, oversize)
        clauses = encoded(cnf.variables, [op], functional=functional)
        with Solver(name="minisat22", bootstrap_with=clauses) as solver:
            for _ in range(60):
                choices = [rng.randint(0, len(group.weights)) for group in groups]
                pairs = list(zip(groups, choices, strict=True))
                total = sum((0, *group.weights)[choice] for group, choice in pairs)
                holds = total <= bound if relation == "le" else total == bound
                facts = [literal for pair in pairs for literal in assume(*pair)]
                assert solver.solve([*facts, guard]) == (holds and guard != FALSE), seed
                can_be_off = guard != TRUE and not (reified and holds)
                assert solver.solve([*facts, -guard]) == can_be_off, seed


def test_tree_propagates_every_bound_of_an_inequality():
    for seed in range(60):
        rng = random.Random(seed)
        weights = {literal: rng.randint(1, 9) for literal in range(2, 11)}
        groups = tuple(Group(True, (weight,), (literal,)) for literal, weight in weights.items())
        chosen = rng.sample(sorted(weights), 4)
        room = rng.randint(0, 6)
        bound = sum(weights[literal] for literal in chosen) + room
        op = (sat.PbOp, groups, "le", bound, "pb", TRUE, False, False)
        with Solver(name="minisat22", bootstrap_with=encoded(10, [op], functional=False)) as solver:
            consistent, implied = solver.propagate(chosen)
        too_heavy = {
            -x for x, weight in weights.items() if x not in chosen and room < weight <= bound
        }
        assert consistent and too_heavy <= set(implied), seed


@pytest.mark.parametrize("count", [*range(12), 50])
def test_product_propagates_at_most_one(count):
    literals = tuple(range(2, count + 2))
    clauses = encoded(count + 1, [(sat.AmoOp, literals, False)])
    with Solver(name="minisat22", bootstrap_with=clauses) as solver:
        assert solver.solve([-literal for literal in literals])
        for literal in literals:
            consistent, implied = solver.propagate([literal])
            assert consistent and {-other for other in literals if other != literal} <= set(implied)
            assert solver.solve([literal])


def test_ops_of_one_shape_get_their_own_auxiliaries():
    scopes = [(2, 3, 4, 5), (-3, 6, 7, 8), (4, -6, 9, 9), (TRUE, -2, FALSE, 8)]
    ops = [
        (sat.PbOp, tuple(Group(True, (1,), (x,)) for x in scope), "le", 2, "pb", TRUE, False, False)
        for scope in scopes
    ]
    with Solver(name="minisat22", bootstrap_with=encoded(9, ops)) as solver:
        for facts in product(*[(variable, -variable) for variable in range(2, 10)]):
            holds = all(sum(x in (TRUE, *facts) for x in scope) <= 2 for scope in scopes)
            assert solver.solve(facts) == holds


def test_the_clause_limit_is_exact():
    ops = [(sat.AmoOp, tuple(range(2, 40)), True)] * 3
    count = len(encoded(40, ops))
    assert len(encoded(40, ops, clause_limit=count)) == count
    with pytest.raises(ClauseLimitError):
        encoded(40, ops, clause_limit=count - 1)


def test_the_clause_limit_stops_one_huge_constraint_early():
    rng = random.Random(0)
    groups = tuple(Group(True, (rng.randrange(10**15),), (x,)) for x in range(2, 82))
    op = (sat.PbOp, groups, "le", 20 * 10**15, "pb", TRUE, False, False)
    with pytest.raises(ClauseLimitError):
        encoded(90, [op], clause_limit=1000)


def test_a_plug_in_adds_an_encoding_by_name():
    class Naive(AmoEncoding):
        def at_most_one(self, cnf, literals):
            pairwise(cnf, literals)

    ops = [(sat.AmoOp, tuple(range(2, 12)), False)]
    with pytest.raises(UsageError, match="no amo encoding 'naive'"):
        encoded(11, ops, amo="naive")
    with Extensions().active():
        encodings.register_encoding("naive", Naive)
        assert len(encoded(11, ops, amo="naive")) == 1 + 45

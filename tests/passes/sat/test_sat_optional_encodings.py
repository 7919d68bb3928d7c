"""The encodings that flags choose, and AMO detection, against brute force."""

import random
from itertools import product

import pytest
from pysat.solvers import Solver
from support.sat_brute_force import clauses_of
from xdsl.dialects.builtin import ModuleOp

import eprime
from eprime_dialects import sat
from eprime_dialects.cnf.clauses import Cnf
from eprime_dialects.sat import FALSE, TRUE, Column, Group
from eprime_dialects.semantics.matrix import Rows
from eprime_dialects.support.blocks import Inserter, ops_of
from eprime_dialects.support.context import CompileContext
from eprime_passes.sat.detect_amo.detect_amo import DetectAmoPass
from eprime_passes.sat.encodings.pb import inequality
from eprime_passes.sat.encodings.pb import rggt as pb_rggt
from eprime_passes.sat.to_clauses import EncodePass

AMO = ["commander", "ladder", "tree", "pairwise", "bimander"]
PB = ["mdd", "gpw", "lpw", "swc", "ggt", "rggt", "ggth", "gmto"]


def module_of(cnf, ops):
    module = ModuleOp([])
    inserter = Inserter(module.body.block)
    inserter.emit(sat.ProblemOp, (), (cnf.variables,))
    for cls, *data in [(sat.ClausesOp, cnf.take()), *[(*op, "") for op in ops]]:
        inserter.emit_with(cls, (), cls.properties_of(tuple(data)))
    return module


def encode(module, context=None, **options):
    EncodePass(**options).apply(context or CompileContext(), module)
    module.verify()
    return clauses_of(module)


def solver_of(clauses):
    return Solver(name="minisat22", bootstrap_with=clauses)


def propagate(clauses, facts):
    """The literals that unit propagation makes true, or None on a conflict."""
    true = set(facts)
    size = 0
    while size < len(true):
        size = len(true)
        for clause in clauses:
            left = {literal for literal in clause if -literal not in true}
            if not left:
                return None
            if len(left) == 1:
                true |= left
    return true


def sum_op(groups, relation, bound, guard=TRUE, reified=False):
    return (sat.PbOp, tuple(groups), relation, bound, "pb", guard, reified, False)


def random_groups(rng, cnf, share_ordered=0.5):
    """Groups with holes, repeated weights or no weights, and the clauses that they rely on."""
    groups = []
    pool = rng.choice([range(1, 4), range(1, 12), range(1, 70), (6, 10, 12, 30, 35), (1, 1, 1, 1)])
    for _ in range(rng.randint(0, 7)):
        size = rng.choice([0, 1, 1, 1, 2, 3, 5])
        ordered = rng.random() < share_ordered
        weights = sorted(rng.choices(pool, k=size))
        weights = sorted(set(weights)) if ordered else weights
        literals = [rng.choice([1, -1]) * x for x in cnf.fresh_many(len(weights))]
        for at, literal in enumerate(literals):
            for earlier in literals[:at]:
                cnf.add(-literal, earlier if ordered else -earlier)
        groups.append(Group(ordered, tuple(weights), tuple(literals)))
    return groups


def choose(group, choice):
    """The literals that give a group the weight at a place, counted from 1; 0 for none."""
    return [
        literal if place == choice or (group.ordered and place < choice) else -literal
        for place, literal in enumerate(group.literals, 1)
    ]


def total_of(groups):
    return sum(max(group.weights, default=0) for group in groups)


@pytest.mark.parametrize("functional", [True, False])
@pytest.mark.parametrize("name", AMO)
def test_amo_is_exact_and_keeps_gac(name, functional):
    for count, exact in product([*range(11), 20, 29], [False, True]):
        cnf = Cnf()
        literals = tuple(x if x % 3 else -x for x in cnf.fresh_many(count))
        module = module_of(cnf, [(sat.AmoOp, literals, exact)])
        clauses = encode(module, amo=name, functional=functional)
        for literal in literals:
            assert propagate(clauses, [literal]) >= {-x for x in literals if x != literal}
        with solver_of(clauses) as solver:
            assert solver.solve([-x for x in literals]) != exact
            assert all(solver.solve([literal]) for literal in literals)
            models = sum(1 for _ in zip(range(99), solver.enum_models(), strict=False))
        assert not functional or models == count + (not exact)


def check_meaning(name, seeds):
    for seed in seeds:
        rng, cnf = random.Random(seed), Cnf()
        groups = random_groups(rng, cnf)
        relation, bound = rng.choice(["le", "le", "eq"]), rng.randint(-1, total_of(groups) + 1)
        guard = rng.choice([TRUE, TRUE, TRUE, FALSE, cnf.fresh(), -cnf.fresh()])
        reified = rng.random() < 0.1
        # The second of two equal ops is made from a template.
        ops = [sum_op(groups, relation, bound, guard, reified)] * 2
        module = module_of(cnf, ops)
        space = list(product(*[range(len(group.weights) + 1) for group in groups]))
        with solver_of(encode(module, pb=name)) as solver:
            for choices in rng.sample(space, min(len(space), 100)):
                pairs = list(zip(groups, choices, strict=True))
                total = sum((0, *group.weights)[choice] for group, choice in pairs)
                holds = total <= bound if relation == "le" else total == bound
                facts = [literal for pair in pairs for literal in choose(*pair)]
                assert solver.solve([*facts, guard]) == (holds and guard != FALSE), seed
                can_be_off = guard != TRUE and not (reified and holds)
                assert solver.solve([*facts, -guard]) == can_be_off, seed


@pytest.mark.parametrize("name", PB)
def test_sums_mean_what_they_say(name):
    check_meaning(name, range(150))


def test_rggt_merges_leaves_when_it_may_not_rebuild(monkeypatch):
    monkeypatch.setattr(pb_rggt, "_REBUILDS", 0)
    check_meaning("rggt", range(80))


@pytest.mark.parametrize("name", [name for name in PB if name != "gmto"])
def test_propagation_strength(name):
    """GPW must notice a broken constraint, and the others rule out every weight that cannot fit."""
    for seed in range(60):
        rng, cnf = random.Random(seed), Cnf()
        groups = random_groups(rng, cnf, 0 if name in ("gpw", "lpw") else 0.5)
        bound = rng.randint(0, total_of(groups))
        clauses = encode(module_of(cnf, [sum_op(groups, "le", bound)]), pb=name)
        for _ in range(4):
            places = [rng.randint(0, len(g.weights)) * (rng.random() < 0.5) for g in groups]
            chosen = list(zip(groups, places, strict=True))
            room = bound - sum((0, *group.weights)[place] for group, place in chosen)
            true = propagate(clauses, [TRUE, *[g.literals[k - 1] for g, k in chosen if k]])
            assert (true is None) == (room < 0), seed
            if true and name != "gpw":
                for (_, weights, literals), place in chosen:
                    most = room + (0, *weights)[place]
                    assert {-x for w, x in zip(weights, literals, strict=True) if w > most} <= true


def test_the_eight_encodings_differ():
    cnf = Cnf()
    weights = (3, 5, 5, 7, 8, 11, 12, 13, 17, 20)
    groups = [Group(True, (weight,), (cnf.fresh(),)) for weight in weights]
    sizes = {len(encode(module_of(cnf, [sum_op(groups, "le", 43)]), pb=name)) for name in PB}
    assert len(sizes) == 8


@pytest.mark.parametrize("name", PB)
def test_a_long_sum_needs_no_deep_recursion(name):
    cnf = Cnf()
    literals = cnf.fresh_many(1500)
    groups = [Group(True, (1,), (literal,)) for literal in literals]
    with solver_of(encode(module_of(cnf, [sum_op(groups, "le", 2)]), pb=name)) as solver:
        assert solver.solve(literals[::750])
        assert not solver.solve(literals[::500])


@pytest.mark.parametrize("name", PB)
def test_a_sum_that_is_too_large_gets_the_default_encoding(name, monkeypatch):
    if name != "swc":
        monkeypatch.setattr(inequality, "LARGEST_ENCODING", 30)
    cnf, context = Cnf(), CompileContext()
    weights = [10**7 + 3**power for power in range(7)]
    groups = [Group(True, (weight,), (cnf.fresh(),)) for weight in weights]
    op = sum_op(groups, "eq", sum(weights[::2]))
    clauses = encode(module_of(cnf, [op]), context, pb=name)
    assert clauses == encode(module_of(cnf, [op]))
    (warning,) = context.reporter.warnings
    assert f"too large for the {name.upper()} encoding" in warning.message


def test_mdd_tables_are_exact_and_keep_gac():
    for seed in range(80):
        rng, cnf = random.Random(seed), Cnf()
        domains = [sorted(rng.sample(range(-2, 4), rng.randint(1, 3))) for _ in range(4)]
        columns = [Column(tuple(values), tuple(cnf.fresh_many(len(values)))) for values in domains]
        rows = [
            tuple(rng.choice([*values, *values, *values, 9]) for values in domains)
            for _ in range(rng.choice([0, 1, 6, 15, 60]))
        ]
        ops = [(sat.AmoOp, column.literals, True) for column in columns]
        module = module_of(cnf, [*ops, (sat.TableOp, tuple(columns), Rows(rows))])
        clauses = encode(module, table="mdd")
        literal_of = [dict(zip(*column, strict=True)) for column in columns]
        allowed = [set(map(dict.get, literal_of, row)) for row in rows if 9 not in row]
        everything = {literal for column in columns for literal in column.literals}
        with solver_of(clauses) as solver:
            for picks in product(*[column.literals for column in columns]):
                assert solver.solve(picks) == (set(picks) in allowed), seed
        for _ in range(5):
            removed = set(rng.sample(sorted(everything), 2))
            supported = set().union(*[row for row in allowed if not row & removed])
            true = propagate(clauses, [TRUE, *[-literal for literal in removed]])
            left = set() if true is None else {x for x in everything if -x not in true}
            assert left == supported, seed


@pytest.mark.parametrize("name", ["tree", "mdd", "gmto", "gpw"])
def test_amo_detection_keeps_the_solutions(name):
    regrouped = 0
    for seed in range(70):
        rng, cnf = random.Random(seed), Cnf()
        variables = cnf.fresh_many(7)

        def literals(count, rng=rng, variables=variables):
            return tuple(rng.choice([x, x, -x]) for x in rng.sample(variables, count))

        clauses = [literals(rng.choice([2, 2, 2, 3, 3, 3, 1])) for _ in range(rng.randint(0, 5))]
        amos = [(literals(rng.randint(2, 4)), rng.random() < 0.5) for _ in range(rng.randint(0, 2))]
        terms = [(rng.randint(1, 5), x) for x in (*literals(6), *literals(1))]
        relation, bound = rng.choice(["le", "le", "eq"]), rng.randint(3, 14)
        guard, reified = rng.choice([(TRUE, False), (variables[0], False), (variables[0], True)])
        for clause in clauses:
            cnf.add(*clause)
        groups = [Group(True, (weight,), (literal,)) for weight, literal in terms]
        op = sum_op(groups, relation, bound, guard, reified)
        module = module_of(cnf, [*[(sat.AmoOp, *amo) for amo in amos], op])
        DetectAmoPass().apply(CompileContext(), module)
        module.verify()
        regrouped += len(ops_of(module)[-1].groups.data) < len(groups)
        with solver_of(encode(module, pb=name)) as solver:
            for facts in product(*[(x, -x) for x in variables]):
                true = {TRUE, *facts}
                total = sum(weight for weight, literal in terms if literal in true)
                holds = total <= bound if relation == "le" else total == bound
                expected = (
                    all(true.intersection(clause) for clause in clauses)
                    and all(exact <= len(true.intersection(amo)) <= 1 for amo, exact in amos)
                    and (holds if guard in true else not (reified and holds))
                )
                assert solver.solve(facts) == expected, seed
    assert regrouped > 30


MIXED = """
find x : int(-3..-1, 2, 4) find y, z : int(0..3) find m : int(1..3) find a, b : bool
such that 2*x - 3*y + z - 2*a + x <= 1, x + y - 2*z + 3*b = 2,
    5*(m = 1) + 2*(m = 2) - 3*(m = 3) - 4*a + 2*b - 3*(y = 2) >= -3,
    table([y, z, m], [[i, j, k] | i, j : int(0..3), k : int(1..3), (i + j + k) % 4 != 1])
"""


@pytest.mark.parametrize(
    "flags",
    [
        *[f"-sat-amo-{name} -sat-table-mdd" for name in AMO],
        *[f"-sat-pb-{name} -sat-sum-{name}{more}" for name in PB for more in ("", " -amo-detect")],
    ],
)
def test_flags_keep_the_solutions_of_a_model(flags):
    expected = [
        (x, y, z, m, a, b)
        for x, y, z, m, a, b in product(
            (-3, -2, -1, 2, 4), range(4), range(4), (1, 2, 3), (0, 1), (0, 1)
        )
        if 3 * x - 3 * y + z - 2 * a <= 1
        and x + y - 2 * z + 3 * b == 2
        and (5, 2, -3)[m - 1] - 4 * a + 2 * b - 3 * (y == 2) >= -3
        and (y + z + m) % 4 != 1
    ]
    found = eprime.solutions(MIXED, flags=f"-sat -S0 -O1 {flags}")
    assert sorted(tuple(each[name] for name in "xyzmab") for each in found) == expected != []

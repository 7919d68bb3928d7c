"""The reformulations keep the solutions of seeded random instances, and their number."""

from itertools import combinations, permutations, product
from random import Random

import pytest
from support.unrolled_brute_force import module_of, solutions
from support.unrolled_cases import CASES, CONSTRAINTS

from eprime_dialects import unrolled
from eprime_dialects.semantics.domain import BOOL, Domain
from eprime_dialects.semantics.matrix import Rows
from eprime_dialects.support.blocks import Inserter, ops_of
from eprime_dialects.support.context import CompileContext
from eprime_passes.reformulate.ac_cse.ac_cse import AcCsePass
from eprime_passes.reformulate.aggregate.aggregate import AggregatePass
from eprime_passes.reformulate.symmetry.symmetry import BreakSymmetryPass
from eprime_passes.reformulate.tabulate.factor_encoding import FactorEncodingPass
from eprime_passes.reformulate.tabulate.tabulate import TabulatePass

SEEDS = range(50)
DOMAINS = [range(3), range(1, 4), range(-1, 2), [-2, 0, 3], range(4), BOOL]


def apply(module, *passes):
    context = CompileContext()
    for each in passes:
        each.apply(context, module)
        module.verify()
        defined = set()
        for op in ops_of(module):
            assert defined.issuperset(op.args), f"{op.name} uses a value before its definition"
            defined.update(op.results)
    return context.reporter.fired


def check_all(generate, *passes, size=5, domains=DOMAINS):
    """Returns the names of the rewrites that fired on some satisfiable instance."""
    fired = set()
    for seed in SEEDS:
        random = Random(seed)
        module = module_of(
            [random.choice(domains) for _ in range(size)],
            lambda b, *x, random=random: b.and_(generate(random, b, x)),
        )
        expected = solutions(module)
        names = apply(module, *passes)
        assert solutions(module) == expected, f"seed {seed}"
        fired.update(names if expected else ())
    return fired


def some(random, items, least=2):
    return random.sample(list(items), random.randint(least, len(items)))


def integer(random, b, x, depth):
    if not depth:
        return random.choice([*x, *x, random.randint(-2, 3)])
    p, q, r = (integer(random, b, x, random.randrange(depth)) for _ in range(3))
    return random.choice(
        [
            lambda: b.sum([(random.choice([1, 1, -1, 2]), term) for term in (p, q, r)]),
            lambda: b.product([p, q]),
            lambda: b.div(p, q),
            lambda: b.mod(p, q),
            lambda: b.abs(p),
            lambda: b.max([p, q]),
            lambda: b.element(p, 0, [q, r, 1]),
            lambda: b.count([p, q, r], 1),
            lambda: boolean(random, b, x, depth - 1),
        ]
    )()


def boolean(random, b, x, depth):
    if not depth or random.random() < 0.4:
        relate = random.choice([b.eq, b.ne, b.le, b.le])
        return relate(integer(random, b, x, depth), integer(random, b, x, 0))
    parts = [boolean(random, b, x, depth - 1) for _ in range(3)]
    return random.choice([b.or_, b.or_, b.and_, lambda parts: b.iff(*parts[:2])])(parts)


def differences(random, b, x):
    pairs = some(random, list(combinations(x, 2)), 4)
    groups = [b.alldiff(random.sample(x, 3)) for _ in range(random.randrange(3))]
    return groups + [random.choice([b.ne] * 5 + [b.lt, b.le])(*pair) for pair in pairs]


def counts(random, b, x):
    scopes = [x, x, x[1:], [*x, x[0]]]
    return [
        random.choice([b.le, b.le, b.ne, b.at_least])(b.count(random.choice(scopes), value), n)
        for value, n in zip(random.choices(range(4), k=5), random.choices([1, 2], k=5), strict=True)
    ]


def sums(random, b, x):
    weights = {term: random.choice([1, 1, 1, -1, 2]) for term in [*x, b.le(b.add(x[:3]), 2)]}

    def total():
        scale = random.choice([1, 1, -1, 2])
        return b.sum([(scale * weights[term], term) for term in some(random, weights)], 1)

    return [
        random.choice([b.le, b.le, b.eq, b.ne])(total(), random.randint(0, 4)),
        b.or_([b.le(total(), 1), b.eq(total(), x[0])]),
        b.le(b.abs(total()), b.element(total(), -1, [4, x[1], 6])),
        b.member(total(), Domain.of_values(some(random, range(-6, 9), 9))),
    ]


def implied_sums(random, b, x):
    items = [b.add([x[0], random.randrange(2)]), *x[1:4]]
    whole = random.choice([b.alldiff(items), b.gcc(items, [1, 2], [x[4], random.randrange(3)])])
    return [whole, b.le(b.add(some(random, x)), random.randint(3, 8))]


def subtotals(random, b, x):
    literals = [random.choice([term, b.negate(term)]) for term in x]
    connectives = [random.choice([b.and_, b.or_])(random.sample(literals, 2)) for _ in range(3)]
    return [
        b.le(b.add(literals), 4),
        b.le(2, b.add(literals[1:])),
        b.or_([connectives[0], b.iff(*connectives[1:])]),
    ]


def products_and_connectives(random, b, x):
    tests = [b.le(term, 1) for term in x] + [b.eq(*x[:2])]
    clauses = [b.or_(some(random, tests, 3)) for _ in range(2)]
    cubes = [b.and_(some(random, tests)) for _ in range(3)]
    products = [b.product(random.choices(x[:3], k=random.randint(2, 4))) for _ in range(3)]
    return [*clauses, b.or_([*cubes, b.le(b.add(products), 2)])]


def expressions(random, b, x):
    parts = [boolean(random, b, random.sample(x, 3), 2) for _ in range(3)]
    parts[0] = random.choice([parts[0], b.make_table(parts[0])])
    parts[1] = b.or_([random.choice([parts[1], b.make_table(parts[1])]), b.le(b.add(x), 2)])
    return [*parts, b.alldiff(x[:3]) if random.random() < 0.3 else True]


def tables(random, b, x):
    def table(scope):
        rows = list(product(*[variable.domain.values() for variable in scope]))
        return b.table(scope, Rows(random.sample(rows, len(rows) // 2)))

    return [table(random.sample(x, random.randint(2, 3))) for _ in range(3)]


def test_aggregating_differences():
    wide = [range(5), range(4), range(1, 5)]
    assert "AggregateAllDiff" in check_all(differences, AggregatePass(), domains=wide)


def test_bounding_an_extreme_of_different_values():
    def extremes(random, b, x):
        extreme = random.choice([b.max, b.min])(random.sample(x, random.randint(3, len(x))))
        return [b.alldiff(random.sample(x, 3)), b.ne(b.add([extreme, x[0]]), random.randrange(5))]

    wide = [range(5), range(4), (-1, 1, 4)]
    assert "BoundExtreme" in check_all(extremes, AggregatePass(), domains=wide)


def test_aggregating_counts():
    assert "AggregateGcc" in check_all(counts, AggregatePass())


@pytest.mark.parametrize("active", [False, True])
def test_sharing_sums(active):
    assert "ShareSums" in check_all(sums, AcCsePass(active), size=4)


def test_sharing_implied_sums():
    assert "ShareSums" in check_all(implied_sums, AcCsePass(), domains=[range(4), range(1, 5)])


def test_sharing_sums_with_connectives():
    assert "ShareSums" in check_all(subtotals, AcCsePass(), size=6, domains=[BOOL])


def test_sharing_operands():
    fired = check_all(products_and_connectives, AcCsePass(), size=4)
    assert fired >= {"ShareFactors", "ShareConjuncts", "ShareDisjuncts"}


@pytest.mark.parametrize("options", [{}, {"heuristics": "light"}, {"sat_size_limit": True}])
def test_tabulating(options):
    fired = check_all(expressions, TabulatePass(**options), size=4)
    assert fired >= {"TabulateMarked", "TabulateDuplicateVariables", "TabulateNested"}


@pytest.mark.parametrize("name", CASES)
def test_tabulating_each_op(name):
    domains, term = CASES[name]
    if name in CONSTRAINTS:
        marked = module_of(domains, lambda b, *x: b.make_table(term(b, *x)))
    else:
        marked = module_of(
            [*domains, range(-9, 9)], lambda b, *x: b.make_table(b.eq(term(b, *x[:-1]), x[-1]))
        )
    expected = solutions(marked)
    apply(marked, TabulatePass("none"))
    assert solutions(marked) == expected
    required = [op.args[0].op for op in ops_of(marked) if type(op) is unrolled.RequireOp]
    assert {op.name for op in required} <= {"unrolled.table", "unrolled.const", "unrolled.var"}


def test_factor_encoding():
    assert "AddFactorColumns" in check_all(tables, FactorEncodingPass(), size=4)


def test_all_in_a_row():
    passes = AggregatePass(), TabulatePass("light"), FactorEncodingPass(), AcCsePass(True)

    def mixed(random, b, x):
        return [random.choice(each(random, b, x)) for each in (expressions, sums, sums, tables)]

    assert check_all(mixed, *passes, size=4)


def symmetric_instance(seed):
    """A random constraint, and its images under the powers of a permutation."""
    shuffled = Random(seed).sample(range(4), 4)

    def constraints(b, *x):
        parts = []
        for _ in range(4):
            parts.append(boolean(Random(seed), b, x, 1 + seed % 2))
            x = [x[at] for at in shuffled]
        return b.and_(parts)

    return module_of([range(3)] * 4, constraints)


@pytest.mark.needs("igraph")
@pytest.mark.parametrize("statement", [None, "objective", "branching"])
def test_a_solution_of_each_symmetry_class_stays(statement):
    shrunk = 0
    for seed in SEEDS:
        module = symmetric_instance(seed)
        cells = [op.args[0] for op in ops_of(module) if type(op) is unrolled.FindOp]
        orders = list(permutations(range(4)))
        inserter = Inserter(module.body.block)
        if statement == "objective":
            inserter.emit(unrolled.ObjectiveOp, [cells[0]], (True,))
            orders = [order for order in orders if order[0] == 0]
        elif statement == "branching":
            inserter.emit(unrolled.SearchOp, [cells[3], cells[2]], ("static", True))
            orders = [order for order in orders if set(order[2:]) == {2, 3}]
        before = set(solutions(module))
        apply(module, BreakSymmetryPass(seed))
        after = set(solutions(module))
        assert after <= before
        reached = set()
        for order in orders:
            if all(tuple(solution[at] for at in order) in before for solution in before):
                reached |= {tuple(solution[at] for at in order) for solution in after}
        assert reached == before, f"seed {seed}"
        shrunk += after < before
    assert shrunk >= 4

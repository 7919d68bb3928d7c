"""Small uses of every `unrolled` op: the domains of the variables, and a term over them."""

from eprime_dialects.semantics.domain import BOOL, Domain
from eprime_dialects.semantics.matrix import Rows

SIGNED, SMALL, THREE = range(-4, 5), range(4), range(1, 4)
HOLEY = [-5, -2, 0, 1, 4]
PAIRS = Rows([(0, 1), (0, 2), (1, 1), (1, 2), (3, 0), (7, 7)])
TRIPLES = Rows([(0, 1, 2), (0, 2, 2), (1, 1, 2), (1, 2, 2), (3, 0, 0), (3, 0, 1), (9, 0, 0)])


def _inverse(b, *x):
    return b.inverse(x[:2], Domain.interval(1, 2), x[2:], Domain.interval(0, 1))


CONSTRAINTS = {
    "alldiff-permutation": ([THREE] * 3, lambda b, *x: b.alldiff(x)),
    "alldiff-by-value": ([SMALL, SMALL, THREE, range(5)], lambda b, *x: b.alldiff(x)),
    "alldiff-pairs": ([SIGNED, HOLEY, BOOL], lambda b, *x: b.alldiff(x)),
    "alldiff-sums": ([THREE] * 3, lambda b, x, y, z: b.alldiff([b.add([x, y]), z, x, 3])),
    "alldiff-except": ([range(3)] * 4, lambda b, *x: b.alldiff(x, 0)),
    "alldiff-except-pairs": ([HOLEY, SIGNED, SMALL], lambda b, *x: b.alldiff(x, 1)),
    "gcc": ([THREE] * 3 + [SMALL], lambda b, x, y, z, n: b.gcc([x, y, z], [1, 3], [n, 1])),
    "gcc-closed": ([[1, 2]] * 2 + [SMALL] * 2, lambda b, *x: b.gcc([*x[:2], 2], [1, 2], x[2:])),
    "table-binary": ([SMALL] * 2, lambda b, *x: b.table(x, PAIRS)),
    "table": ([SMALL] * 3, lambda b, *x: b.table(x, TRIPLES)),
    "lex": ([THREE, BOOL, BOOL, THREE, BOOL, SMALL], lambda b, *x: b.lex(x[:3], x[3:], False)),
    "lex-strict": ([THREE] * 4, lambda b, *x: b.lex(x[:2], x[2:], True)),
    "lex-long": (
        [BOOL] * 5,
        lambda b, *x: b.lex(
            [x[0]] * 35 + [x[1]] * 33 + [x[4]], [x[2]] * 35 + [x[3]] * 33 + [x[0]], True
        ),
    ),
    "cumulative-times": ([SMALL] * 3, lambda b, *x: b.cumulative(x, [2, 1, 3], [1, 2, 1], 2)),
    "cumulative-variable": (
        [range(3)] * 5,
        lambda b, s, t, d, r, c: b.cumulative([s, t, 1], [d, 2, 1], [1, r, 1], c),
    ),
    "cumulative-tasks": (
        [range(60), range(3), range(3)],
        lambda b, s, d, r: b.cumulative([s, b.sum([(-1, s)], 58)], [d, 9], [2, r], 3),
    ),
    "cumulative-disjunctive": (
        [SMALL, SMALL, range(3), [2, 3]],
        lambda b, s, t, d, r: b.cumulative([s, t, 1], [d, 2, 1], [r, 2, 1], 2),
    ),
    "circuit": ([range(1, 5)] * 4, lambda b, *x: b.circuit(x, 1)),
    "circuit-loose": ([range(-1, 4)] * 3, lambda b, *x: b.circuit(x, 0)),
    "circuit-two": ([SMALL] * 2, lambda b, *x: b.circuit(x, 1)),
    "inverse": ([range(3)] * 4, _inverse),
    "marked": ([SMALL] * 3, lambda b, *x: b.make_table(b.alldiff(x))),
    "connectives": (
        [BOOL, BOOL, HOLEY],
        lambda b, p, q, x: b.or_([b.and_([p, b.le(x, 0)]), b.iff(q, b.eq(x, 4))]),
    ),
    "membership": ([range(-9, 9)], lambda b, x: b.member(x, Domain.of_values([-8, -7, 0, 3, 4]))),
    "sets-and-values": (
        [range(5), range(5)],
        lambda b, x, y: b.and_(
            [b.iff(b.eq(x, v), b.member(y, Domain.of_values([v, (v + 2) % 5]))) for v in range(5)]
        ),
    ),
    "at-most-one": ([BOOL] * 7, lambda b, *x: b.le(b.add(x), 1)),
    "exactly-one": ([BOOL] * 7, lambda b, *x: b.eq(b.add([b.negate(x[0]), *x[1:]]), 1)),
    "cardinality": ([BOOL] * 6, lambda b, *x: b.le(3, b.add(x))),
    "weighted": (
        [BOOL] * 5,
        lambda b, *x: b.compare(zip([3, -5, 7, 2, 2], x, strict=True), "le", 4),
    ),
    "difference": ([SIGNED, HOLEY], lambda b, x, y: b.compare([(1, x), (-1, y)], "le", -2)),
    "difference-boolean": ([SIGNED, BOOL], lambda b, x, p: b.compare([(1, x), (-1, p)], "ne", 2)),
    "linear-equation": (
        [SIGNED, HOLEY, SMALL],
        lambda b, *x: b.compare(zip([2, -3, 1], x, strict=True), "eq", 1),
    ),
    "linear-inequality": (
        [SIGNED, HOLEY, BOOL],
        lambda b, *x: b.compare(zip([-1, -7, 5], x, strict=True), "le", -2),
    ),
    "non-linear": (
        [SIGNED, HOLEY],
        lambda b, x, y: b.le(b.product([x, b.add([x, y])]), b.pow(y, 3)),
    ),
    "large": (
        [[-(2**62), 5, 2**62], [-(2**40), 3], [7, 2**63 - 1]],
        lambda b, x, y, z: b.lt(b.add([b.product([x, y]), z]), x),
    ),
}

FUNCTIONS = {
    "sum": ([SIGNED, HOLEY, BOOL], lambda b, *x: b.sum(zip([2, -3, 5], x, strict=True), -1)),
    "offset": ([HOLEY, SMALL], lambda b, x, y: b.max([b.add([x, 2]), b.sum([(-1, y)], 1)])),
    "product": ([SIGNED, HOLEY], lambda b, *x: b.product(x)),
    "product-guarded": ([SIGNED, BOOL, THREE], lambda b, *x: b.product(x)),
    "cube": ([range(-5, 4)], lambda b, x: b.pow(x, 3)),
    "count": ([THREE] * 3, lambda b, *x: b.count(x, 2)),
    "element": ([range(-1, 3), HOLEY, BOOL], lambda b, i, x, p: b.element(i, -1, [x, 7, p, x])),
    "lookup": ([[1, 2, 4, 5]], lambda b, i: b.element(i, 1, [3, -2, 9, 3, 0])),
    "min": ([SIGNED, HOLEY, BOOL], lambda b, *x: b.min(x)),
    "max": ([SIGNED, HOLEY], lambda b, *x: b.max([*x, -1])),
    "abs": ([SIGNED, SMALL], lambda b, x, y: b.abs(b.sum([(1, x), (-1, y)], -1))),
    "pow": ([range(-3, 4), range(-1, 4)], lambda b, *x: b.pow(*x)),
    "pow-of-constant": ([range(-2, 6)], lambda b, k: b.pow(-2, k)),
}
for _name in ("div", "mod"):
    FUNCTIONS |= {
        f"{_name}-{label}": (domains, lambda b, *x, name=_name, c=c: getattr(b, name)(*x, *c))
        for label, domains, c in [
            ("signed", [range(-8, 8), range(-3, 4)], ()),
            ("natural", [range(9), THREE], ()),
            ("by-zero", [range(9), SMALL], ()),
            ("by-boolean", [HOLEY, BOOL], ()),
            ("by-negative", [SIGNED, range(-3, 0)], ()),
            ("of-negative", [range(-8, 0), THREE], ()),
            ("by-constant", [range(-8, 8)], (3,)),
            ("by-negative-constant", [range(-8, 8)], (-4,)),
        ]
    }

CONTEXTS = [(name, how) for name in CONSTRAINTS for how in ("plain", "negated", "reified")]
CONTEXTS += [(name, "reified") for name in FUNCTIONS]
CASES = CONSTRAINTS | FUNCTIONS

"""Seeded random `unrolled` modules, and their solutions by brute force."""

import random
from itertools import product
from math import prod

from xdsl.dialects.builtin import ModuleOp

from eprime_dialects import unrolled as u
from eprime_dialects.semantics.domain import BOOL, Domain
from eprime_dialects.semantics.matrix import Rows
from eprime_dialects.support.blocks import ops_of
from eprime_passes.rewriting.builder import Builder


def _dot(coeffs, values):
    return sum(c * v for c, v in zip(coeffs, values, strict=True))


def _compare(v, coeffs, relation, bound):
    total = _dot(coeffs, v)
    return {"eq": total == bound, "ne": total != bound, "le": total <= bound}[relation]


def _distinct(v, exempt=None):
    return all(x == exempt or v.count(x) == 1 for x in v)


def _lex(v, strict):
    left, right = v[: len(v) // 2], v[len(v) // 2 :]
    return left < right if strict else left <= right


def _cumulative(v):
    n = len(v) // 3
    tasks = list(zip(v[:n], v[n : 2 * n], v[2 * n : -1], strict=True))
    return all(sum(r for s, d, r in tasks if s <= t < s + d) <= v[-1] for t in v[:n])


def _circuit(v, first):
    successor, node, seen = dict(enumerate(v, first)), first, set()
    for _ in v:
        node = successor.get(node)
        seen.add(node)
    return seen == set(successor)


def _inverse(v, first, second):
    half = len(v) // 2
    return set(enumerate(v[:half], first)) == {(i, j) for j, i in enumerate(v[half:], second)}


MEANING = {
    u.NotOp: lambda v: not v[0],
    u.AndOp: all,
    u.OrOp: any,
    u.IffOp: lambda v: v[0] == v[1],
    u.MakeTableOp: lambda v: v[0],
    u.InOp: lambda v, values: v[0] in values,
    u.CompareOp: _compare,
    u.SumOp: lambda v, coeffs, constant: _dot(coeffs, v) + constant,
    u.ProductOp: prod,
    u.DivOp: lambda v: v[0] // (v[1] or 1),
    u.ModOp: lambda v: v[0] % (v[1] or 1),
    u.PowOp: lambda v: v[0] ** max(v[1], 0),
    u.AbsOp: lambda v: abs(v[0]),
    u.MinOp: min,
    u.MaxOp: max,
    u.ElementOp: lambda v, first: v[1 + v[0] - first],
    u.LookupOp: lambda v, first, entries: entries[v[0] - first],
    u.CountOp: list.count,
    u.AllDiffOp: _distinct,
    u.AllDiffExceptOp: _distinct,
    u.GccOp: lambda v, ts: [v[: -len(ts)].count(t) for t in ts] == v[-len(ts) :],
    u.TableOp: lambda v, rows: tuple(v) in rows,
    u.LexOp: _lex,
    u.CumulativeOp: _cumulative,
    u.CircuitOp: _circuit,
    u.InverseOp: _inverse,
}


def assignments(module):
    """For each assignment, what every value is, and whether the constraints hold."""
    ops = ops_of(module)
    variables = [op.value for op in ops if type(op) is u.VarOp]
    constants = {op.value: op.value.lo for op in ops if type(op) is u.ConstOp}
    steps = [(op.value, MEANING[type(op)], op.args, op.data) for op in ops if type(op) in MEANING]
    required = [op.args[0] for op in ops if type(op) is u.RequireOp]
    for choice in product(*[variable.domain.values() for variable in variables]):
        known = constants | dict(zip(variables, choice, strict=True))
        for value, meaning, args, data in steps:
            known[value] = int(meaning([known[arg] for arg in args], *data))
        yield known, all(known[value] for value in required)


def solutions(module):
    """The operands of the `search` op in each solution. Every hint must hold in all of them."""
    ops = ops_of(module)
    cells = next(op.args for op in ops if type(op) is u.SearchOp)
    hints = [(op.args[0], op.values.data) for op in ops if type(op) is u.HintOp]
    found = []
    for known, holds in assignments(module):
        if holds:
            assert all(known[value] in values for value, values in hints)
            found.append(tuple(known[cell] for cell in cells))
    return sorted(found)


class RandomInstance:
    """A few variables, and constraints that mostly hold for one planted assignment."""

    def __init__(self, seed):
        self.random = rng = random.Random(seed)
        self.module = ModuleOp([])
        self.b = b = Builder(self.module.body.block)
        shape = rng.choice(["small", "small", "alike", "alike", "long", "wide"])
        self.ints = [b.variable(domain) for domain in self._domains(shape)]
        self.bools = [b.variable(BOOL) for _ in range(rng.randint(1, 2))]
        self.sums = []
        variables = self.ints + self.bools
        self.planted = {v: rng.choice(v.domain.values()) for v in variables}
        for _ in range(rng.randint(1, 4)):
            constraint = self.boolean(rng.randint(1, 3))
            holds = self._planted(constraint) or rng.random() < 0.15
            b.require(constraint if holds else b.negate(constraint))
        b.emit(u.SearchOp, variables, ("static", True))

    def _domains(self, shape):
        rng = self.random
        if shape == "alike":
            return [Domain.interval(0, rng.choice([2, 2, 3])) for _ in range(4)]
        if shape == "long":
            return [Domain.interval(low, low + 13) for low in rng.sample(range(-15, 5), 2)]
        pool = [*range(-3, 5), *([-9000, 5000, 5001, 10**12] if shape == "wide" else [])]
        return [Domain.of_values(rng.sample(pool, rng.randint(2, 5))) for _ in range(3)]

    def _planted(self, term):
        if isinstance(term, int):
            return term
        if not term.op.args:
            return self.planted.get(term, term.lo)
        args = [self._planted(arg) for arg in term.op.args]
        return int(MEANING[type(term.op)](args, *term.op.data))

    def _near(self, term):
        return self._planted(term) + self.random.choice([0, 0, 0, -1, 1, 2])

    def integers(self, depth, count):
        if depth <= 0 and count <= len(self.ints) and self.random.random() < 0.7:
            return self.random.sample(self.ints, count)
        return [self.integer(depth) for _ in range(count)]

    def integer(self, depth):
        rng, b = self.random, self.b
        if depth <= 0 or rng.random() < 0.3:
            return rng.choice([*self.ints, *self.ints, rng.choice(self.bools), rng.randint(-1, 3)])
        x, y, z = self.integers(depth - 1, 3)
        term = rng.choice(
            [
                lambda: b.sum([(rng.randint(-3, 3), t) for t in (x, y, z)], rng.randint(-2, 2)),
                lambda: b.sum([(rng.choice([-1, 1, 2]), x)], rng.randint(-2, 2)),
                lambda: b.product(rng.choice([[x, y], [x, x], [x, y, z], [x, self.bools[0]]])),
                lambda: b.div(x, y),
                lambda: b.mod(x, y),
                lambda: b.pow(x, b.min([y, 4])),
                lambda: b.abs(x),
                lambda: b.min([x, y, z]),
                lambda: b.max([x, y]),
                lambda: b.element(x, rng.randint(-1, 1), [y, z, self.integer(0)]),
                lambda: b.element(x, -2, [rng.randint(-3, 6) for _ in range(6)]),
                lambda: b.count([x, y, z], rng.randint(0, 2)),
                lambda: self.boolean(depth - 1),
            ]
        )()
        return int(term) if isinstance(term, bool) else term

    def boolean(self, depth):
        rng, b = self.random, self.b
        if depth <= 0:
            return rng.choice(self.bools)
        kind = rng.random()
        if kind < 0.25:
            p, q = self.boolean(depth - 1), self.boolean(depth - 1)
            connected = [b.and_([p, q]), b.or_([p, q]), b.iff(p, q), b.negate(p), b.make_table(p)]
            term = rng.choice(connected)
        elif kind < 0.65:
            term = self._comparison(depth - 1)
        else:
            term = self._global(rng.choice([0, depth - 1]))
        if not isinstance(term, int) and term.is_bool and rng.random() < 0.3:
            self.bools.append(term)
        return term

    def _comparison(self, depth):
        rng, b = self.random, self.b
        terms = self.integers(depth, rng.randint(1, 3))
        pairs = [(rng.choice([1, 1, -1, -1, 2, -3]), term) for term in terms]
        if self.sums and rng.random() < 0.4:
            sign = rng.choice([1, -1])
            pairs = [(sign * coeff, term) for coeff, term in rng.choice(self.sums)]
        elif len(pairs) > 2:
            self.sums.append(pairs)
        total = b.sum(pairs)
        if rng.random() < 0.2:
            return b.member(total, Domain.of_values([self._near(total) for _ in range(4)]))
        return b.compare(pairs, rng.choice(["eq", "eq", "ne", "le"]), self._near(total))

    def _global(self, depth):
        rng, b = self.random, self.b
        items, others = self.integers(depth, rng.randint(3, 4)), self.integers(depth, 3)
        rows = {tuple(self._near(item) for item in items) for _ in range(12)}
        index = Domain.interval(0, 1)
        return rng.choice(
            [
                lambda: b.alldiff(items),
                lambda: b.alldiff(items, 0),
                lambda: b.gcc(items, [0, 1, 2], others),
                lambda: b.table(items, Rows(sorted(rows))),
                lambda: b.lex(items[:3], others, rng.random() < 0.5),
                lambda: b.cumulative(items[:3], [others[0], 2, 3], [1, others[1], 2], others[2]),
                lambda: b.circuit(items, rng.randint(-1, 0)),
                lambda: b.inverse(items[:2], index, others[:2], index.shift(rng.randint(0, 1))),
            ]
        )()

"""Random `flat` constraints, their solutions by brute force, and the models of their CNFs."""

from itertools import product

from pysat.solvers import Solver
from xdsl.context import Context
from xdsl.dialects.builtin import ModuleOp

from eprime_dialects import flat, sat
from eprime_dialects.semantics.domain import BOOL, Domain
from eprime_dialects.semantics.matrix import Rows, Shape
from eprime_dialects.support.blocks import Inserter, ops_of
from eprime_dialects.support.context import CompileContext
from eprime_passes.sat.from_flat.flat_to_sat import FlatToSatPass
from eprime_passes.sat.prepare.aggregate_differences import AggregateDifferencesPass
from eprime_passes.sat.prepare.share_sums import ShareSumsPass
from eprime_passes.sat.to_clauses import EncodePass


class RandomModel:
    """A `flat` module, and beside it a Python test for each of its constraints."""

    def __init__(self, rng, largest_space=600):
        self.rng = rng
        self.module = ModuleOp([])
        self.emit = Inserter(self.module.body.block).emit
        self.room = largest_space
        self.variables = []
        self.checks = []

    def domain(self, low=-6, high=7):
        rng = self.rng
        size = rng.choice([1, 2, 3, 3, 4, 5, 6, 13])
        size = max(1, min(size, self.room, high - low + 1))
        if rng.random() < 0.4:
            return Domain.of_values(rng.sample(range(low, high + 1), size))
        start = rng.randint(low, high - size + 1)
        if low <= 0 and size <= high + 1 and rng.random() < 0.3:
            start = 0
        return Domain.interval(start, start + size - 1)

    def variable(self, domain):
        self.room = max(1, self.room // domain.size)
        self.variables.append(self.emit(flat.VarOp, (), ("",), domain).value)
        return self.variables[-1]

    def constant(self, value):
        return self.emit(flat.ConstOp, domain=Domain.single(value)).value

    def int_variable(self, low=-6, high=7):
        old = [v for v in self.variables if not v.is_bool and low <= v.lo and v.hi <= high]
        if old and self.rng.random() < (0.25 if self.room > 2 else 0.9):
            return self.rng.choice(old)
        return self.variable(self.domain(low, high))

    def literal(self):
        pick = self.rng.random()
        old = [v for v in self.variables if v.is_bool]
        if pick < 0.08:
            return self.constant(self.rng.randint(0, 1))
        if pick < 0.35:
            subset = Domain.of_values(self.rng.sample(range(-6, 8), self.rng.choice([1, 7, 13])))
            subset = self.rng.choice([subset, subset, Domain.interval(self.rng.randint(-7, 2), 3)])
            return self.emit(flat.InOp, (self.int_variable(),), (subset,), BOOL).value
        is_old = old and (self.room < 2 or self.rng.random() < 0.15)
        boolean = self.rng.choice(old) if is_old else self.variable(BOOL)
        return boolean if pick < 0.75 else self.emit(flat.NotOp, (boolean,), (), BOOL).value

    def integer(self, low=-6, high=7):
        pick = self.rng.random()
        if pick < 0.1:
            return self.constant(self.rng.randint(low, high))
        return self.literal() if pick < 0.25 and low <= 0 < high else self.int_variable(low, high)

    def integers(self, least, most, low=-6, high=7):
        return [self.integer(low, high) for _ in range(self.rng.randint(least, most))]

    def post(self, cls, args, test, reifiable=False, **fields):
        mode = self.rng.choice([flat.HOLDS, flat.IMPLIES, flat.IFF]) if reifiable else flat.HOLDS
        control = [] if mode == flat.HOLDS else [self.literal()]
        if control and not control[0].is_bool:
            control = [self.variable(BOOL)]
        data = tuple({"mode": mode, **fields}[name] for name, _ in cls.fields())
        self.emit(cls, [*args, *control], data)

        def check(values):
            holds = test(*[evaluate(arg, values) for arg in args])
            if not control:
                return holds
            is_set = evaluate(control[0], values)
            return holds == is_set if mode == flat.IFF else holds or not is_set

        self.checks.append(check)

    def solutions(self):
        spaces = product(*[variable.domain.values() for variable in self.variables])
        assignments = (dict(zip(self.variables, row, strict=True)) for row in spaces)
        return [each for each in assignments if all(check(each) for check in self.checks)]

    def encode(self, threshold, functional, objective="bounded"):
        for variable in self.variables:
            self.emit(flat.FindOp, (variable,), ("x", Shape((), variable.domain)))
        self.module.verify()
        for reformulation in (AggregateDifferencesPass, ShareSumsPass):
            reformulation(threshold).apply(Context(), self.module)
            self.module.verify()
        shares = self.rng.random() < 0.8
        to_sat = FlatToSatPass(threshold, functional, objective, unify=shares, share_gates=shares)
        to_sat.apply(context := CompileContext(), self.module)
        self.fired = context.reporter.fired
        self.module.verify()
        EncodePass(functional=functional).apply(Context(), self.module)
        self.module.verify()


def evaluate(value, values):
    op = value.op
    if isinstance(op, flat.InOp):
        return int(values[op.args[0]] in op.values.data)
    if isinstance(op, flat.NotOp):
        return 1 - values[op.args[0]]
    return values.get(value, value.lo)


def add_logic(model):
    cls, test = model.rng.choice([(flat.OrOp, any), (flat.AndOp, all), (flat.IffOp, None)])
    count = model.rng.randint(0, 4) if test else 2
    literals = [model.literal() for _ in range(count)]
    model.post(cls, literals, lambda *v: test(v) if test else v[0] == v[1], True)


def add_equivalence(model):
    def side():
        if model.rng.random() < 0.4:
            return model.literal()
        x = model.int_variable()
        value = Domain.single(model.rng.choice(x.domain.values()))
        subset = model.rng.choice([value, x.domain.minus(value) or value])
        return model.emit(flat.InOp, (x,), (subset,), BOOL).value

    for _ in range(model.rng.randint(1, 3)):
        model.post(flat.IffOp, [side(), side()], lambda a, b: a == b)


def _add_sum(model, args, choices, relation=None, reifiable=True):
    post_sum(model, args, tuple(model.rng.choice(choices) for _ in args), relation, reifiable)


def post_sum(model, args, coeffs, relation=None, reifiable=True):
    rng = model.rng
    picks = [rng.choice(arg.domain.values()) for arg in args]
    bound = sum(map(int.__mul__, coeffs, picks)) + rng.choice([0, 0, 0, -1, 1])
    relation = relation or rng.choice(["le", "le", "eq", "eq", "ne"])

    def test(*values):
        total = sum(map(int.__mul__, coeffs, values))
        return {"le": total <= bound, "eq": total == bound, "ne": total != bound}[relation]

    model.post(flat.LinearOp, args, test, reifiable, coeffs=coeffs, relation=relation, bound=bound)


def add_linear(model):
    choices = model.rng.choice([[1, -1], [1, -1, 2, -2, 3, 0], [-7, 4, 10**12, 1, -(10**12)]])
    _add_sum(model, model.integers(0, 5), choices)


def add_large_weights(model):
    power = 2 ** model.rng.choice([31, 53, 62])
    choices = [power - 1, power, power + 1, -power, 1 - power, power // 2 + 1, 1]
    _add_sum(model, model.integers(2, 5, -1, 2), choices)


def add_sums_with_common_terms(model):
    rng = model.rng
    common = [model.variable(model.domain(0, 2)) for _ in range(rng.randint(2, 3))]
    coeffs = [rng.choice([1, 1, 2]) for _ in common]
    for _ in range(rng.randint(2, 3)):
        scale, rest = rng.choice([1, 1, -1, 2]), model.integers(0, 1)
        scaled = (*[scale * coeff for coeff in coeffs], *[-scale for _ in rest])
        post_sum(model, common + rest, scaled)


def add_pair(model):
    _add_sum(model, model.integers(2, 2), [1, -1, 1, -1, 2, -3])


def add_view(model):
    _add_sum(model, [model.int_variable(), model.int_variable()], [1, -1, 1, -2], "eq", False)


def add_boolean_sum(model):
    choices = model.rng.choice([[1], [1, -1], [2, 3], [1, 2, -3, 5, 8, -13]])
    _add_sum(model, [model.literal() for _ in range(model.rng.randint(2, 8))], choices)


def add_mul(model):
    model.post(
        flat.MulOp, [*model.integers(2, 2), model.integer(-9, 12)], lambda x, y, z: x * y == z
    )


def add_division(model):
    divisor = model.variable(model.domain().minus(Domain.single(0)) or Domain.single(-2))
    args = [model.integer(-11, 11), divisor, model.integer()]
    if model.rng.random() < 0.5:
        model.post(flat.DivOp, args, lambda x, y, z: x // y == z)
    else:
        model.post(flat.ModOp, args, lambda x, y, z: x % y == z)


def add_pow(model):
    args = [model.integer(-3, 3), model.integer(0, 6), model.integer(-8, 9)]
    model.post(flat.PowOp, args, lambda x, y, z: x**y == z)


def add_abs(model):
    model.post(flat.AbsOp, model.integers(2, 2), lambda x, z: abs(x) == z)


def add_extremum(model):
    cls, pick = model.rng.choice([(flat.MinOp, min), (flat.MaxOp, max)])
    model.post(cls, model.integers(2, 4), lambda *v: pick(v[:-1]) == v[-1])


def add_element(model):
    first, items = model.rng.randint(-1, 1), model.integers(2, 4, -2, 4)
    index = model.integer(first, first + len(items) - 2)
    model.post(flat.ElementOp, [index, *items], lambda i, *v: v[i - first] == v[-1], first=first)


def add_lookup(model):
    entries = [model.rng.randint(-4, 4) for _ in range(6)]
    entries = tuple(model.rng.choice([entries, sorted(entries), sorted(entries)[::-1]]))
    args = [model.integer(-1, 4), model.integer()]
    model.post(flat.LookupOp, args, lambda i, z: entries[i + 1] == z, first=-1, entries=entries)


def add_lookup_by_row_and_column(model):
    rng = model.rng
    i, j = (model.variable(Domain.of_values(rng.sample(range(4), 3))) for _ in range(2))
    step, sign = rng.choice([4, -4]), rng.choice([1, -1])
    positions = [step * a + b + 12 for a in range(4) for b in range(4)]
    allowed = Domain.of_values(rng.sample(positions, rng.choice([9, 14, 16])))
    index = model.emit(flat.VarOp, (), ("",), allowed).value
    coeffs = (sign * step, -sign, sign)
    model.emit(flat.LinearOp, (i, index, j), (coeffs, "eq", -12 * sign, flat.HOLDS))
    for _ in range(rng.randint(1, 2)):
        entries, z = tuple(rng.choices(range(-1, 4), k=28)), model.integer(-1, 4)
        model.emit(flat.LookupOp, (index, z), (0, entries))

        def check(values, entries=entries, z=z):
            position = step * values[i] + values[j] + 12
            return position in allowed and entries[position] == evaluate(z, values)

        model.checks.append(check)
        if rng.random() < 0.5:
            _add_sum(model, [z, j], [1, -1], "le", False)


def add_count(model):
    if model.rng.random() < 0.4:
        allowed = Domain.interval(*sorted(model.rng.choices(range(-1, 5), k=2)))
        items = model.integers(1, 4, 0, 3)
        count = model.emit(flat.VarOp, (), ("",), allowed).value
        model.emit(flat.CountOp, [*items, count], (1,))
        model.checks.append(lambda v: [evaluate(x, v) for x in items].count(1) in allowed)
        return
    args = [*model.integers(1, 4, 0, 3), model.integer(-1, 4)]
    model.post(flat.CountOp, args, lambda *v: v[:-1].count(1) == v[-1], target=1)


def add_gcc(model):
    def test(*values):
        return (values[:-2].count(2), values[:-2].count(0)) == values[-2:]

    model.post(flat.GccOp, model.integers(3, 6, 0, 2), test, targets=(2, 0))


def add_alldiff(model):
    items = model.integers(0, 4, -1, model.rng.choice([2, 7]))
    if model.rng.random() < 0.5:
        model.post(flat.AllDiffOp, items, lambda *v: len(set(v)) == len(v))
    else:
        test = lambda *v: all(x == 0 or v.count(x) == 1 for x in v)  # noqa: E731
        model.post(flat.AllDiffExceptOp, items, test, exempt=0)


def add_table(model):
    rng, items = model.rng, model.integers(1, 4)
    choices = [[*item.domain.values(), item.hi + 1] for item in items]
    rows = Rows(tuple(map(rng.choice, choices)) for _ in range(rng.choice([0, 2, 6, 30])))
    model.post(flat.TableOp, items, lambda *v: v in rows, rows=rows)


def add_lex(model):
    half, strict = model.rng.randint(1, 3), model.rng.random() < 0.5

    def test(*values):
        return values[:half] < values[half:] or (not strict and values[:half] == values[half:])

    model.post(flat.LexOp, model.integers(2 * half, 2 * half, -1, 3), test, True, strict=strict)


GENERATORS = {name[4:]: item for name, item in dict(globals()).items() if name.startswith("add_")}


def clauses_of(module):
    clauses = [[sat.TRUE]]
    for op in ops_of(module):
        assert not isinstance(op, sat.AmoOp | sat.PbOp | sat.TableOp)
        if isinstance(op, sat.ClausesOp):
            clause = []
            for literal in op.literals.data:
                if literal:
                    clause.append(literal)
                else:
                    clauses.append(clause or [sat.FALSE])
                    clause = []
    return clauses


def read(number, model):
    pairs = zip(number.weights, number.literals, strict=True)
    return number.offset + sum(weight for weight, literal in pairs if literal in model)


def cells_of(module):
    return [cell for op in ops_of(module) if isinstance(op, sat.FindOp) for cell in op.cells.data]


def models_of(module, distinct_on=None):
    """Each model as the set of its true literals; all of them, or one per value of some numbers."""
    variables = range(1, module.body.block.first_op.variables.data + 1)
    with Solver(name="minisat22", bootstrap_with=clauses_of(module)) as solver:
        solver.add_clause([sat.TRUE, variables[-1]])
        if distinct_on is not None:
            variables = {abs(literal) for number in distinct_on for literal in number.literals}
        while solver.solve():
            positive = set(solver.get_model())
            model = {v if v in positive else -v for v in range(1, max(variables, default=1) + 1)}
            model |= positive
            yield model
            solver.add_clause([sat.FALSE, *[-v if v in model else v for v in variables]])

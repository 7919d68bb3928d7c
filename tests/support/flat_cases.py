"""Small random `flat` modules, their solutions by brute force, and the constraint solvers."""

import itertools
import random
from collections import Counter

import pytest
from xdsl.dialects.builtin import ModuleOp

from eprime_dialects import flat
from eprime_dialects.semantics.domain import BOOL, Domain
from eprime_dialects.semantics.matrix import Rows, Shape
from eprime_dialects.support.blocks import Inserter, ops_of
from eprime_solvers.cpsat.backend import CpSatBackend
from eprime_solvers.flatzinc.backend import (
    ChuffedBackend,
    FlatZincBackend,
    GecodeBackend,
    MiniZincBackend,
)
from eprime_solvers.minion.backend import MinionBackend
from eprime_solvers.protocol import Outcome, Request

SOLVERS = {
    "minion": (MinionBackend, "minion"),
    "gecode": (GecodeBackend, "fzn-gecode"),
    "chuffed": (ChuffedBackend, "fzn-chuffed"),
    "flatzinc-chuffed": (FlatZincBackend, "fzn-chuffed"),
    "flatzinc-gecode": (lambda: FlatZincBackend("fzn-gecode"), "fzn-gecode"),
    "minizinc": (MiniZincBackend, "minizinc"),
    "cpsat": (CpSatBackend, "ortools"),
}
every_backend = pytest.mark.parametrize(
    "backend",
    [
        pytest.param(make(), id=name, marks=pytest.mark.needs(program))
        for name, (make, program) in SOLVERS.items()
    ],
)

CONNECTIVES = ("or", "and", "iff", "linear")
GLOBALS = ("alldiff", "alldiff_except", "gcc", "table", "lex", "cumulative", "circuit", "inverse")
FUNCTIONS = ("mul", "div", "mod", "pow", "abs", "min", "max", "element", "lookup", "count")
_CLASSES = {kind.name.removeprefix("flat."): kind for kind in flat.Flat.operations}


def supported(capabilities):
    """Each op, by name, with each mode in which a back end says that it takes it."""
    for name in CONNECTIVES + GLOBALS + FUNCTIONS:
        if name in capabilities.native or name in (*CONNECTIVES, "mul"):
            yield name, "holds"
        if name in CONNECTIVES or name in capabilities.reified:
            yield from ((name, "implies"), (name, "iff"))


def solve(backend, module, folder, solutions=None, **settings):
    outcome = Outcome()
    request = Request(solutions, **settings)
    return list(backend.solve(module, request, outcome)), outcome


class Model:
    """Builds a module op by op."""

    def __init__(self):
        self.module = ModuleOp([])
        self.out = Inserter(self.module.body.block)
        self.variables = []

    def var(self, domain, label=None):
        domain = domain if isinstance(domain, Domain) else Domain.of_values(domain)
        label = f"v{len(self.variables)}" if label is None else label
        self.variables.append(self.out.emit(flat.VarOp, (), (label,), domain).value)
        return self.variables[-1]

    def const(self, number):
        return self.out.emit(flat.ConstOp, (), (), Domain.single(number)).value

    def view(self, variable, values=()):
        if variable.is_bool:
            return self.out.emit(flat.NotOp, (variable,), (), BOOL).value
        return self.out.emit(flat.InOp, (variable,), (Domain.of_values(values),), BOOL).value

    def add(self, name, args, *data):
        self.out.emit(_CLASSES[name], args, data)

    def find(self, *values):
        """Make finds of these values; by default, of the variables that have a label."""
        for value in values or [item for item in self.variables if item.op.label.data]:
            self.add("find", (value,), "cell", Shape((), value.domain))
        return self.module


class RandomModel(Model):
    """Operands are often repeated, constant, fixed or Boolean. `far` values make domains wide."""

    def __init__(self, seed, natural=False, far=(), repeats=0.15):
        super().__init__()
        self.random = random.Random(seed)
        self.natural = natural
        self.far = far
        self.repeats = repeats

    def number(self, low=-3, high=4):
        return self.random.randint(low, high)

    def integer(self, low=-3, high=4, far=True):
        roll = self.random.random()
        known = [item for item in self.variables if low <= item.lo and item.hi <= high]
        if known and (self.random.random() < self.repeats or self.assignments() > 400):
            return self.random.choice(known)
        if roll < 0.14 or self.assignments() > 400:
            return self.const(self.number(low, high))
        if roll < 0.26 and low <= 0 < high:
            return self.literal()
        values = [self.number(low, high) for _ in range(self.random.choice((1, 3, 5, 9)))]
        if self.far and far and self.random.random() < 0.6:
            values += self.random.sample([n for n in self.far if n > 0 or low < 0], 1)
        return self.var(values)

    def literal(self, constant=True):
        roll = self.random.random()
        if constant and roll < 0.1:
            return self.const(self.number(0, 1))
        if self.variables and (roll < 0.35 or self.assignments() > 400):
            variable = self.random.choice(self.variables)
        else:
            variable = self.var(BOOL if roll < 0.75 else [self.number() for _ in range(4)])
        if variable.is_bool and self.random.random() < 0.6:
            return variable
        return self.view(variable, [*[self.number() for _ in range(self.number(0, 5))], *self.far])

    def assignments(self):
        count = 1
        for variable in self.variables:
            count *= variable.domain.size
        return count

    def constrain(self, name, mode="holds"):
        args, *data = self.operands(name)
        if name not in FUNCTIONS:
            data.append(mode)
        if mode != "holds":
            args = [*args, self.literal(constant=False)]
        self.add(name, args, *data)

    def operands(self, name):
        number, flag = self.number, self.random.random() < 0.5

        def integers(count, *limits, far=True):
            return [self.integer(*limits, far=far) for _ in range(count)]

        size, first = number(1, 4), self.random.choice((1, 1, 0, -2, 3, 50))
        match name:
            case "or" | "and" | "iff":
                return ([self.literal() for _ in range(2 if name == "iff" else number(0, 4))],)
            case "linear":
                terms = integers(self.random.choice((0, 1, 2, 2, 2, 3, 4)))
                coeffs = tuple(self.random.choice((1, -1, 1, -1, 2, -3, 0)) for _ in terms)
                return terms, coeffs, self.random.choice(("eq", "ne", "le")), number() * flag
            case "div" | "mod" if self.natural:
                return ([self.integer(0, 9), self.integer(1, 4), self.integer()],)
            case "div" | "mod":
                divisor = self.var([n for n in (number(), number(), *self.far, 2, -2) if n])
                return ([self.integer(-7, 7), divisor, self.integer()],)
            case "pow":
                return ([self.integer(), self.integer(0, 3, False), self.integer(-9, 9)],)
            case "mul" | "abs" | "min" | "max":
                return (integers({"mul": 3, "abs": 2}.get(name, size + 1)),)
            case "element":
                index = self.integer(first, first + size - 1, False)
                cells = [self.literal() for _ in range(size + 1)] if flag else integers(size + 1)
                return [index, *cells], first
            case "lookup":
                entries = tuple(self.random.choice((number(), *self.far)) for _ in range(size))
                return (
                    [self.integer(first, first + size - 1, False), self.integer()],
                    first,
                    entries,
                )
            case "count":
                return integers(size + 1, -1, 2), number(-1, 3)
            case "alldiff":
                return (integers(number(0, 4)),)
            case "alldiff_except":
                return integers(number(0, 4), -1, 2), number(-1, 3)
            case "gcc":
                targets = tuple(self.random.sample(range(-2, 4), number(1, 3)))
                return integers(size + len(targets), -1, 2), targets
            case "table":
                width, pool = number(0, 3), [*range(-2, 3), *self.far]
                rows = [self.random.choices(pool, k=width) for _ in range(size * number(0, 5))]
                return integers(width, -2, 2), Rows(map(tuple, rows))
            case "lex":
                return integers(2 * number(1, 3), -1, 2), flag
            case "cumulative":
                tasks = number(1, 3)
                usage = [self.const(number(0, 3)) for _ in range(2 * tasks + 1)]
                usage = usage if flag else integers(2 * tasks + 1, 0, 3, far=False)
                return (integers(tasks, -2, 2) + usage,)
            case "circuit":
                size = max(size, 2)
                return integers(size, first - flag, first + size - 1 + flag), first
        size, second = number(1, 3), self.random.choice((first, 1, -1))
        forward = integers(size, second - flag, second + size - 1)
        return forward + integers(size, first, first + size - 1 + flag), first, second


def brute_force(module):
    """The cells and the objective of each assignment that satisfies a module."""
    ops = ops_of(module)
    variables = [op.value for op in ops if type(op) is flat.VarOp]
    steps = [(op.name[5:], op, op.args, op.data) for op in ops if type(op) is not flat.VarOp]
    for numbers in itertools.product(*[variable.domain.values() for variable in variables]):
        known = dict(zip(variables, numbers, strict=True))
        cells, objective = [], []
        for name, op, args, data in steps:
            values = [known[arg] for arg in args]
            if name == "const":
                known[op.value] = op.value.lo
            elif name in ("in", "not"):
                known[op.value] = int(values[0] in data[0] if data else not values[0])
            elif name == "find":
                cells += values
            elif name == "objective":
                objective.append(_dot(data[0], values) + data[1])
            elif name not in ("goal", "search") and not _satisfied(name, values, data):
                break
        else:
            yield tuple(cells), tuple(objective)


def _satisfied(name, values, data):
    if name in FUNCTIONS:
        return _function(name, values[:-1], *data) == values[-1]
    *data, mode = data
    if mode == "holds":
        return _holds(name, values, *data)
    truth = _holds(name, values[:-1], *data)
    return truth == values[-1] if mode == "iff" else truth >= values[-1]


def _function(name, x, *data):
    return {
        "mul": lambda: x[0] * x[1],
        "div": lambda: x[0] // x[1],
        "mod": lambda: x[0] % x[1],
        "pow": lambda: x[0] ** x[1],
        "abs": lambda: abs(x[0]),
        "min": lambda: min(x),
        "max": lambda: max(x),
        "element": lambda: x[1 + x[0] - data[0]],
        "lookup": lambda: data[1][x[0] - data[0]],
        "count": lambda: x.count(data[0]),
    }[name]()


def _holds(name, x, *data):
    left, right = x[: len(x) // 2], x[len(x) // 2 :]
    match name:
        case "or" | "and":
            return any(x) if name == "or" else all(x)
        case "iff":
            return x[0] == x[1]
        case "linear":
            excess = _dot(data[0], x) - data[2]
            return {"eq": excess == 0, "ne": excess != 0, "le": excess <= 0}[data[1]]
        case "alldiff" | "alldiff_except":
            return all(n == 1 or item in data for item, n in Counter(x).items())
        case "gcc":
            split = len(x) - len(data[0])
            return [x[:split].count(target) for target in data[0]] == x[split:]
        case "table":
            return tuple(x) in data[0]
        case "lex":
            return left < right if data[0] else left <= right
        case "cumulative":
            tasks = [x[task : len(x) - 1 : len(x) // 3] for task in range(len(x) // 3)]
            loads = [sum(r for s, d, r in tasks if s <= time < s + d) for time, _, _ in tasks]
            return max(loads) <= x[-1]
        case "circuit":
            successor, node, visited = dict(enumerate(x, data[0])), data[0], set()
            while node in successor and node not in visited:
                visited.add(node)
                node = successor[node]
            return node == data[0] and len(visited) == len(x)
    return set(enumerate(left, data[0])) == {(i, j) for j, i in enumerate(right, data[1])}


def _dot(coeffs, values):
    return sum(coeff * value for coeff, value in zip(coeffs, values, strict=True))

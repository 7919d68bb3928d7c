"""The solutions of a small `unrolled` module, by backtracking over plain definitions of its ops."""

from itertools import combinations
from math import prod

from xdsl.dialects.builtin import ModuleOp

from eprime_dialects import unrolled
from eprime_dialects.semantics.domain import Domain
from eprime_dialects.semantics.matrix import Shape
from eprime_dialects.support.blocks import ops_of
from eprime_dialects.support.global_arguments import split
from eprime_passes.rewriting.builder import Builder
from eprime_passes.rewriting.global_constraints import definition_named


def _dot(args, coeffs):
    return sum(map(int.__mul__, coeffs, args))


def _compare(args, coeffs, relation, bound):
    total = _dot(args, coeffs)
    return {"eq": total == bound, "ne": total != bound, "le": total <= bound}[relation]


def _lex(args, strict):
    left, right = args[: len(args) // 2], args[len(args) // 2 :]
    return left < right or (left == right and not strict)


def _cumulative(args):
    count = len(args) // 3
    tasks = [args[at:-1:count] for at in range(count)]
    return all(sum(r for s, d, r in tasks if s <= t < s + d) <= args[-1] for t, _, _ in tasks)


def _circuit(args, first):
    successors = dict(enumerate(args, first))
    tour = [first]
    for _ in args:
        tour.append(successors.get(tour[-1]))
    return tour[-1] == first and set(tour) == set(successors)


def _inverse(args, first, second):
    half = len(args) // 2
    backwards = {(i, j) for j, i in enumerate(args[half:], second)}
    return set(enumerate(args[:half], first)) == backwards


MEANINGS = {
    "not": lambda args: not args[0],
    "and": all,
    "or": any,
    "iff": lambda args: args[0] == args[1],
    "make_table": lambda args: args[0],
    "in": lambda args, values: args[0] in values,
    "compare": _compare,
    "sum": lambda args, coeffs, constant: _dot(args, coeffs) + constant,
    "product": prod,
    "div": lambda args: args[0] // (args[1] or 1),
    "mod": lambda args: args[0] % (args[1] or 1),
    "pow": lambda args: args[0] ** max(args[1], 0),
    "abs": lambda args: abs(args[0]),
    "min": min,
    "max": max,
    "element": lambda args, first: args[1 + args[0] - first],
    "lookup": lambda args, first, entries: entries[args[0] - first],
    "count": lambda args, target: args.count(target),
    "alldiff": lambda args: len(set(args)) == len(args),
    "alldiff_except": lambda args, exempt: all(
        a != b or a == exempt for a, b in combinations(args, 2)
    ),
    "gcc": lambda args, targets: (
        [args[: -len(targets)].count(target) for target in targets] == args[-len(targets) :]
    ),
    "table": lambda args, rows: tuple(args) in rows,
    "lex": _lex,
    "cumulative": _cumulative,
    "circuit": _circuit,
    "inverse": _inverse,
}


def _global(args, name, layout):
    return definition_named(name).holds(*split(layout, tuple(args)))


MEANINGS["global"] = _global


def solutions(module):
    """The cells of the `find`s, sorted, once for each assignment of all the variables."""
    ops = ops_of(module)
    variables = [op.value for op in ops if type(op) is unrolled.VarOp]
    depth = {variable: at for at, variable in enumerate(variables, 1)}
    steps = [[] for _ in range(len(variables) + 1)]
    values = {}
    for op in ops:
        if type(op) is unrolled.ConstOp:
            values[op.value], depth[op.value] = op.value.lo, 0
        elif type(op) is not unrolled.VarOp and (op.results or type(op) is unrolled.RequireOp):
            level = max((depth[arg] for arg in op.args), default=0)
            steps[level].append((op, MEANINGS.get(op.name.partition(".")[2]), op.data))
            if op.results:
                depth[op.value] = level
    cells = [cell for op in ops if type(op) is unrolled.FindOp for cell in op.args]

    def search(level):
        for op, meaning, data in steps[level]:
            args = [values[arg] for arg in op.args]
            if meaning:
                values[op.value] = int(meaning(args, *data))
                assert values[op.value] in op.value.domain, f"{op.name} left its type"
            elif not args[0]:
                return
        if level == len(variables):
            yield tuple(values[cell] for cell in cells)
            return
        for value in variables[level].domain.values():
            values[variables[level]] = value
            yield from search(level + 1)

    return sorted(search(0))


def module_of(domains, constraint, context="plain"):
    """A module that finds a variable for each domain, with `constraint(builder, *variables)`.

    The constraint is required ("plain"), required to be false ("negated"), or is one more cell
    of the solution ("reified"), which may then be an integer too.
    """
    module = ModuleOp([])
    builder = Builder(module.body.block)
    cells = [builder.variable(_domain(domain), f"x{at}") for at, domain in enumerate(domains)]
    term = constraint(builder, *cells)
    if context == "reified":
        cells.append(builder.value(term))
    else:
        builder.require(term if context == "plain" else builder.negate(term))
    for at, cell in enumerate(cells):
        builder.emit(unrolled.FindOp, (cell,), (f"x{at}", Shape((), cell.domain)))
    return module


def _domain(values):
    return values if isinstance(values, Domain) else Domain.of_values(values)

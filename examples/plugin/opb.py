"""A back end for pseudo-Boolean solvers, in the OPB format of their competitions.

eprime model.eprime --plugin opb.py --opb -run-solver
"""

import json
from collections import Counter
from dataclasses import dataclass

from eprime.backend import (
    Capabilities,
    Domain,
    FlatBackend,
    Readout,
    ReplyError,
    Translation,
    flat,
    require_binary,
)

ONE = {1: 1}  # A sum is a weight for each bit. Bit 1 is always true, so its weight is the constant.


def add(*terms):
    total = Counter()
    for coeff, summand in terms:
        total.update({bit: coeff * weight for bit, weight in summand.items()})
    return total


def span(total):
    weights, fixed = [weight for bit, weight in total.items() if bit != 1], total.get(1, 0)
    low, high = sum(min(x, 0) for x in weights), sum(max(x, 0) for x in weights)
    return Domain.interval(fixed + low, fixed + high)


def text(total):
    return " ".join(f"{weight:+} x{bit}" for bit, weight in total.items() if weight)


class Writer:
    """Integers are written in binary, and each constraint says that a sum lies in a domain."""

    def __init__(self):
        self.bits, self.lines, self.sums = 1, ["+1 x1 >= 1 ;"], {}

    def bit(self):
        self.bits += 1
        return {self.bits: 1}

    def sum(self, value):
        if value not in self.sums:
            places = range((value.hi - value.lo).bit_length())
            total = self.sums[value] = add((value.lo, ONE), *[(2**k, self.bit()) for k in places])
            if isinstance(value.op, flat.VarOp):
                self.require(total, value.domain)
            elif places:  # the literal `in` or `not`
                values = value.op.values.data if isinstance(value.op, flat.InOp) else [(0, 0)]
                self.require(self.sum(value.op.operand), Domain(values), total, both_ways=True)
        return self.sums[value]

    def require(self, total, values, guard=ONE, both_ways=False):
        """If the guard is 1, the total is one of the values."""
        reach = span(total)
        ranges = reach.intersect(values)
        choices = [guard] if len(ranges) == 1 else [self.bit() for _ in ranges]
        self.at_least_zero(add((-1, guard), *[(1, choice) for choice in choices]))
        for (low, high), chosen in zip(ranges, choices, strict=True):
            self.at_least_zero(add((1, total), (-reach.lo, ONE), (reach.lo - low, chosen)))
            self.at_least_zero(add((-1, total), (reach.hi, ONE), (high - reach.hi, chosen)))
        if both_ways:
            self.require(total, reach.minus(values), add((1, ONE), (-1, guard)))

    def at_least_zero(self, total):
        if span(total).lo < 0:
            self.lines.append(f"{text(total)} >= 0 ;")

    def post(self, op):
        if isinstance(op, flat.MulOp):
            terms = [(-1, self.sum(op.output))]
            for x, left in self.sum(op.lhs).items():
                for y, right in self.sum(op.rhs).items():
                    terms.append((left * right, both := self.bit()))
                    self.require(add((1, {x: 1}), (1, {y: 1})), Domain.single(2), both, True)
            return self.require(add(*terms), Domain.single(0))
        coeffs = (1, -1) if isinstance(op, flat.IffOp) else [1] * len(op.scope)
        coeffs = op.coeffs.data if isinstance(op, flat.LinearOp) else coeffs
        total = add(*zip(coeffs, map(self.sum, op.scope), strict=True))
        if isinstance(op, flat.LinearOp):
            equal, reach = Domain.single(op.bound.data), span(total)
            sides = {"eq": equal, "ne": reach.minus(equal), "le": reach.clip(reach.lo, equal.lo)}
            values = sides[op.relation.data]
        else:
            count = len(op.scope)
            wanted = {flat.OrOp: (1, count), flat.AndOp: (count, count), flat.IffOp: (0, 0)}
            values = Domain.interval(*wanted[type(op)])
        guard = ONE if op.control is None else self.sum(op.control)
        self.require(total, values, guard, both_ways=op.mode.data == flat.IFF)


@dataclass(frozen=True)
class OpbBackend(FlatBackend):
    name = "opb"
    suffix = ".opb"
    # With nothing native, eprime decomposes everything into connectives, sums and products.
    capabilities = Capabilities(native=frozenset(), max_int=2**30, needs_goal=True)
    enumerates = False
    exit_codes = (0, 10, 20, 30)

    def translate(self, model):
        out, question = Writer(), model.question
        for op in model.each_constraint():
            out.post(op)
        for value, allowed in question.limits.items():
            out.require(out.sum(value), allowed)
        for key in question.excluded:
            same = [out.bit() for _ in key]
            for value, number, flag in zip(model.key, key, same, strict=True):
                out.require(out.sum(value), Domain.single(number), flag, both_ways=True)
            out.at_least_zero(add((len(key) - 1, ONE), *[(-1, flag) for flag in same]))
        printed = model.printed()
        columns = [json.dumps(list(out.sum(value).items())) for value in printed]
        head = [f"* #variable= {out.bits} #constraint= {len(out.lines)}"]
        if goal := question.goal:
            head.append(f"min: {text(add((-1 if goal.maximise else 1, out.sum(goal.value))))} ;")
        readout = Readout.of(model, printed, columns)
        return Translation("\n".join([*head, *out.lines, ""]), readout, out.bits, len(out.lines))

    def run(self, translation, limit, request, outcome):
        advice = "Install clasp, or name another solver: --backend 'opb{binary=\"PATH\"}'."
        command = [require_binary(self.binary or "clasp", advice=advice), *request.solver_options]
        return self.run_program(command, [], translation, request, outcome)

    def parse(self, lines, readout, outcome):
        status, true = "", set()
        for kind, _, rest in (line.partition(" ") for line in lines):
            if kind == "s":
                status = rest.strip()
            elif kind == "v":
                true.update(rest.split())
        outcome.complete = status in ("UNSATISFIABLE", "OPTIMUM FOUND")
        outcome.timed_out = status == "UNKNOWN"
        if status in ("SATISFIABLE", "OPTIMUM FOUND"):
            if "x1" not in true:
                raise ReplyError("found a solution, but did not print it")
            sums = map(json.loads, readout.columns)
            yield [sum(weight for bit, weight in total if f"x{bit}" in true) for total in sums]

"""The declarations of a Minion file, and the text for each flat value."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from eprime_backends.common.flat_model import label_of, span
from eprime_backends.common.names import Namer
from eprime_dialects import flat
from eprime_dialects.semantics.domain import BOOL, Domain, classify
from eprime_dialects.semantics.matrix import Rows
from eprime_dialects.semantics.relations import EQ, GE, LE, NE, Subset
from eprime_dialects.support.base import Op, Value
from eprime_dialects.support.errors import UnsupportedError

TRUE, FALSE = "true()", "false()"
MAX_INT = 2**30 - 2
LARGEST_DISCRETE = 10_000
"""A variable with more numbers than this between its bounds keeps only those bounds."""
WIDEST_TABLE = 100_000
"""Tables and matching propagators allocate memory for every number that their values span."""

_RADIX = 32


class Variables(dict[Value, str]):
    """Maps a value to the text that stands for it where Minion wants a variable.

    A literal `x in S` gets a Boolean variable the first time that it is looked up.
    """

    def __init__(self, bound_vars: bool) -> None:
        self.declarations: list[str] = []
        self.tuple_lists: list[str] = []
        self.definitions: list[str] = []
        """Constraints that hold whatever the model says: holes, and what auxiliaries mean."""
        self.auxiliaries: list[str] = []
        """The variables that stand for no flat variable."""
        self._bound_vars = bound_vars
        self._bound: set[Value] = set()
        self._namer = Namer()
        self._booleans: dict[str, str] = {}
        self._quotients: dict[Value, list[str]] = {}
        self._tables: dict[Rows, str] = {}

    def declare(self, variable: Value) -> None:
        self[variable] = name = self._namer.of_label(label_of(variable))
        if self._declare(name, variable.domain):
            self._bound.add(variable)

    def fresh(self, domain: Domain = BOOL) -> str:
        name = self._namer.fresh()
        self._declare(name, domain)
        self.auxiliaries.append(name)
        return name

    def fresh_bound(self, low: int, high: int) -> str:
        """A BOUND variable, however narrow."""
        name = self._namer.fresh()
        self.declarations.append(f"BOUND {name} {{{low}..{high}}}")
        self.auxiliaries.append(name)
        return name

    def _declare(self, name: str, domain: Domain) -> bool:
        if domain.is_bool:
            self.declarations.append(f"BOOL {name}")
            return False
        low, high = domain[0][0], domain[-1][1]
        bound = self._bound_vars and high - low >= LARGEST_DISCRETE
        # To compare two sparse variables under a connective, Minion goes through their gaps.
        if bound and domain.size <= LARGEST_DISCRETE and high - low < WIDEST_TABLE * domain.size:
            values = ",".join(map(str, domain.values()))
            self.declarations.append(f"SPARSEBOUND {name} {{{values}}}")
            return True
        self.declarations.append(f"{'BOUND' if bound else 'DISCRETE'} {name} {{{low}..{high}}}")
        if len(domain) > 1:
            self.definitions.append(_in_intervals(name, domain))
        return bound

    def __missing__(self, value: Value) -> str:
        op = value.op
        if value.lo == value.hi:
            text = str(value.lo)
        elif type(op) is flat.NotOp:
            text = f"!{self[op.operand]}"
        else:
            text = self.boolean(self.test(value))
        self[value] = text
        return text

    def boolean(self, constraint: str) -> str:
        """A Boolean that is true just when the constraint holds."""
        if constraint in (TRUE, FALSE):
            return "1" if constraint == TRUE else "0"
        name = self._booleans.get(constraint)
        if name is None:
            name = self._booleans[constraint] = self.fresh()
            self.definitions.append(f"reify({constraint},{name})")
        return name

    def listed(self, values: Iterable[Value]) -> str:
        return f"[{','.join([self[value] for value in values])}]"

    def call(self, constraint: str, values: Iterable[Value]) -> str:
        return f"{constraint}({','.join([self[value] for value in values])})"

    def test(self, literal: Value, truth: bool = True) -> str:
        """The constraint that a literal has this truth value."""
        op = literal.op
        if type(op) is flat.InOp:
            tested, values = op.operand, op.values.data
            return self.member(tested, values if truth else tested.domain.minus(values))
        if type(op) is flat.NotOp:
            literal, truth = op.operand, not truth
        if literal.lo == literal.hi:
            return TRUE if literal.lo == truth else FALSE
        return f"w-literal({self[literal]},{'1' if truth else '0'})"

    def member(self, value: Value, values: Domain) -> str:
        """The constraint that a value is one of `values`."""
        kind, number = classify(values, value.domain)
        if kind == Subset.CONST:
            return TRUE if number else FALSE
        if kind == EQ:
            return f"w-literal({self[value]},{number})"
        if kind == NE:
            return f"w-notliteral({self[value]},{number})"
        if kind == LE:
            return f"ineq({self[value]},{number},0)"
        if kind == GE:
            return f"ineq({number},{self[value]},0)"
        name, values = self[value], values.clip(value.lo, value.hi)
        if value not in self._bound:
            return _in_intervals(name, values)
        # To find support for a set, or for its complement, Minion tries each number in turn.
        return any_of([_in_range(name, low, high) for low, high in values])

    def discrete(self, values: Iterable[Value]) -> bool:
        """Whether none of these is a BOUND variable."""
        return not self._bound or self._bound.isdisjoint(values)

    def matchable(self, values: Sequence[Value]) -> bool:
        return self.discrete(values) and span(values) <= WIDEST_TABLE

    def splitting(self, value: Value) -> list[str]:
        """What to branch on, in order, so as to reach the values of a variable by splitting.

        Minion only tries one value after the other. Branching first on x / 32^k, ..., x / 32
        visits the values in the same order, but can refute a whole range at once.
        """
        names, low, high = [self[value]], value.lo, value.hi
        if value in self._bound and value.domain.size > LARGEST_DISCRETE:
            if value not in self._quotients:
                while high - low > _RADIX:
                    low, high = low // _RADIX, high // _RADIX
                    names.insert(0, self.fresh(Domain.interval(low, high)))
                    self.definitions.append(f"div({names[1]},{_RADIX},{names[0]})")
                self._quotients[value] = names
            return self._quotients[value]
        return names

    def table(self, rows: Rows) -> str:
        """The name of a tuple list, which is written once however often it is used."""
        name = self._tables.get(rows)
        if name is None:
            name = self._tables[rows] = self._namer.fresh()
            width = len(rows[0])
            line = " ".join(["%d"] * width)
            self.tuple_lists.append(f"{name} {len(rows)} {width}")
            self.tuple_lists += [line % row for row in rows]
        return name


def _in_intervals(name: str, domain: Domain) -> str:
    return f"w-inintervalset({name},[{','.join([f'{low},{high}' for low, high in domain])}])"


def _in_range(name: str, low: int, high: int) -> str:
    if low == high:
        return f"w-literal({name},{low})"
    return all_of([f"ineq({low},{name},0)", f"ineq({name},{high},0)"])


def all_of(constraints: Sequence[str]) -> str:
    if len(constraints) == 1:
        return constraints[0]
    return f"watched-and({{{','.join(constraints)}}})" if constraints else TRUE


def any_of(constraints: Sequence[str]) -> str:
    if len(constraints) == 1:
        return constraints[0]
    return f"watched-or({{{','.join(constraints)}}})" if constraints else FALSE


def numbers(items: Iterable[int]) -> str:
    return f"[{','.join(map(str, items))}]"


def too_large(size: int, op: Op, what: str) -> UnsupportedError:
    """Minion judges by bounds alone, and then gives up or overflows."""
    return UnsupportedError(
        f"{what} can come to {size}, past Minion's integer range of ±{MAX_INT}",
        op.location,
        "narrow the domains, or use -or-tools, -sat or -smt, which take larger numbers",
    )

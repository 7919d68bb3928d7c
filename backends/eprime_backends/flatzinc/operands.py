"""Operands in the form that is safe for a solver's global constraints, and calls of those."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from itertools import chain

from eprime_backends.common.flat_model import not_native
from eprime_backends.flatzinc.writer import WIDE, Writer
from eprime_dialects.semantics.domain import Domain
from eprime_dialects.support.base import Op, Value


class Operands:
    def __init__(self, writer: Writer) -> None:
        self._out = writer
        self._positions: dict[tuple[Value, int, int], str] = {}

    def call(self, op: Op, name: str, *arguments: object, strong: bool = False) -> None:
        """Post the flavour's predicate of this name; if `strong`, with domain consistency."""
        flavour = self._out.flavour
        if name not in flavour.calls:
            raise not_native(op, flavour.solver)
        self._out.post(flavour.calls[name].format(*arguments) + (flavour.domain if strong else ""))

    def maps_by_table(self, values: Sequence[Value]) -> bool:
        flavour = self._out.flavour
        return flavour.eager and "table" in flavour.calls and are_narrow(values)

    def position(self, index: Value, first: int, count: int) -> str:
        """The index counted from 1. It must be one of the `count` numbers from `first`."""
        out = self._out
        last = first + count - 1
        if first == 1 and index.lo >= 1 and index.hi <= last:
            return out.integer(index)
        name = self._positions.get((index, first, count))
        if name is None:
            domain = index.domain.clip(first, last).shift(1 - first)
            name = out.fresh_integer(domain or Domain.single(1))
            self._positions[index, first, count] = name
            original = out.integer(index)
            if index.lo == index.hi:
                out.clause(["true" if domain else "false"])
            elif self.maps_by_table([index]):  # unlike a plain sum, it passes holes on
                pairs = chain.from_iterable(enumerate(range(1, count + 1), first))
                array = out.array(("shift", first, count), pairs)
                out.post(out.flavour.calls["table"].format(listed([original, name]), array))
            else:
                out.post(f"int_lin_eq([1,-1],[{original},{name}],{first - 1}){out.flavour.domain}")
        return name

    def positions(self, values: Sequence[Value], first: int, count: int) -> list[str]:
        """The `position` of each value, with a copy in place of any that came before."""
        names = [self.position(value, first, count) for value in values]
        return self.apart(names, count)

    def apart(self, positions: list[str], count: int) -> list[str]:
        seen: set[str] = set()
        for place, name in enumerate(positions):
            if name in seen:
                positions[place] = self._out.fresh_integer(Domain.interval(1, count))
                self._out.equate(name, positions[place])
            seen.add(name)
        return positions

    def unshared(self, *groups: Sequence[Value]) -> list[str]:
        """Each group as a list, with a copy in place of any variable that came before."""
        return list(map(listed, self.separate(*groups)))

    def separate(self, *groups: Sequence[Value]) -> list[list[str]]:
        """The names in each group, with a copy in place of any variable that came before."""
        out = self._out
        seen: set[str] = set()
        lists = []
        for group in groups:
            names = []
            for value in group:
                name = out.integer(value)
                if name in seen and name in out.types:
                    original, name = name, out.fresh_integer(value.domain)
                    out.equate(original, name)
                seen.add(name)
                names.append(name)
            lists.append(names)
        return lists


def listed(names: Iterable[object]) -> str:
    return f"[{','.join(map(str, names))}]"


def are_narrow(values: Sequence[Value]) -> bool:
    return all(value.hi - value.lo < WIDE for value in values)

"""The values that parameter files and Python supply for a model's `given`s."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from eprime_dialects.semantics.eprime_types import BOOL_DOMAIN, Kind
from eprime_dialects.support.errors import ModelError, Position
from eprime_frontend.checking.context import Loading, TextContext
from eprime_frontend.checking.expressions import ExpressionChecker
from eprime_frontend.checking.lettings import LettingChecker
from eprime_frontend.checking.names import declared_by
from eprime_frontend.checking.scope import Scope
from eprime_frontend.parsing.parser import parse
from eprime_frontend.source import Locator, Source
from eprime_frontend.syntax import Node


class Parameters:
    """`wanted` gives the type of each `given`. Without it, every value is wanted."""

    def __init__(self, loading: Loading, wanted: Mapping[str, Kind] | None) -> None:
        self.loading = loading
        self.wanted = wanted
        self.scope = Scope()
        self.unreadable: dict[str, Position | None] = {}
        """Entries of data that are no Essence Prime values. The model does not ask for them."""
        self.is_complete = True
        """False after a syntax error, which may have hidden values."""
        self.any_supplied = False

    def add_files(self, sources: Sequence[Source]) -> None:
        """A CSV file that names no `given` waits, to be the one that the other files leave open."""
        waiting = [source for source in sources if not self._add_file(source, may_guess=False)]
        for source in waiting:
            self._add_file(source, may_guess=True)

    def _add_file(self, source: Source, may_guess: bool) -> bool:
        self.any_supplied = True
        locator, errors = Locator(source), self.loading.errors
        if not any(map(source.has_ending, (".json", ".dzn", ".csv"))):
            self._add(parse(locator, errors, self.loading.max_depth, is_model=False), locator)
            return True
        try:
            lettings = self._read_data(locator, may_guess)
        except ModelError as error:
            errors.add(error)
            self.is_complete = False
            return True
        self._add_data(lettings or [], locator)
        return lettings is not None

    def add_values(self, values: Mapping[str, object]) -> None:
        from eprime_frontend.data_files.values import letting_of

        for key, data in values.items():
            self.any_supplied = True
            name = Node("NAME", key if isinstance(key, str) else repr(key))
            self._add_data([letting_of(name, data, name)], None)

    def _read_data(self, locator: Locator, may_guess: bool) -> list[Node] | None:
        if locator.source.has_ending(".json"):
            from eprime_frontend.data_files.json_file import json_lettings

            return list(json_lettings(locator))
        if locator.source.has_ending(".dzn"):
            from eprime_frontend.data_files.dzn_file import dzn_lettings

            return list(dzn_lettings(locator))
        from eprime_frontend.data_files.csv_file import csv_lettings

        return csv_lettings(locator, self.wanted or {}, self.scope.names if may_guess else None)

    def _add_data(self, lettings: Sequence[Node], locator: Locator | None) -> None:
        usable = []
        for letting in lettings:
            name = letting.value
            is_surplus = self.wanted is not None and name.value not in self.wanted
            if is_surplus and (letting.parts[0].kind == "mistake" or name.value in self.scope):
                where = locator.position(name.start, name.end) if locator else None
                self.unreadable[name.value] = where
            else:
                usable.append(letting)
        self._add(usable, locator)

    def _add(self, statements: Sequence[Node], locator: Locator | None) -> None:
        context = TextContext(self.loading, locator, self.scope)
        lettings = LettingChecker(context, ExpressionChecker(context))
        names, error = context.names, context.emitter.error
        names.foresee(statements)
        for statement in statements:
            if statement.kind == "broken":
                self.is_complete = False
                names.excused.update(t.value for t in (statement.value, *statement.parts))
            elif statement.kind == "letting":
                name = statement.value
                with context.errors.collecting():
                    if known := self.scope.get(name.value):
                        first = f"the first is at {known.where}" if known.where else None
                        raise error(f"{name.value} is given a second value", name, first)
                    lettings.letting(statement)
            elif statement.kind == "definition":
                message = "a letting with arguments belongs in the model"
                context.errors.add(error(message, statement.value))
                names.excused.add(statement.value.value)
            elif statement.kind != "language":
                hint = "is this the model?"
                context.errors.add(error("a parameter file holds only lettings", statement, hint))
                self.is_complete = False
                return
            for name in declared_by(statement):
                if name.value not in self.scope:
                    names.declare(name, "letting", None)

    def surplus(self) -> dict[str, Position | None]:
        """The values that the model does not ask for, and where each is written."""
        supplied = {name: each.where for name, each in self.scope.names.items()} | self.unreadable
        return {name: at for name, at in supplied.items() if name not in (self.wanted or ())}


def types_declared(statements: Sequence[Node], keyword: str) -> dict[str, Kind]:
    """The type of each `given` or `find`, read from the syntax before anything is checked."""
    domains: dict[str, Kind] = {}

    def type_in(domain: Node) -> Kind:
        if domain.kind in ("domain", "matrix_domain"):
            base = type_in(domain.parts[-1])
            return base._replace(rank=base.rank + len(domain.parts) - 1)
        if domain.kind == "NAME" and domain.value in domains:
            return domains[domain.value]
        return Kind(domain.literal_of(BOOL_DOMAIN) is not None)

    types: dict[str, Kind] = {}
    for statement in statements:
        if statement.kind == "letting":
            domains[statement.value.value] = type_in(statement.parts[0])
        elif statement.kind == keyword:
            types.update((name.value, type_in(statement.parts[0])) for name in statement.value)
    return types

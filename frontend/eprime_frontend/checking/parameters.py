"""The values that parameter files and Python supply for a model's `given`s."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING

from eprime_dialects.semantics.eprime_types import INT
from eprime_dialects.semantics.notation import Unit
from eprime_dialects.support.errors import ModelError, Position
from eprime_frontend.checking.context import Loading, TextContext
from eprime_frontend.checking.expressions import ExpressionChecker
from eprime_frontend.checking.lettings import LettingChecker
from eprime_frontend.checking.names import declared_by
from eprime_frontend.checking.scope import Scope
from eprime_frontend.data_files.supply import Supply
from eprime_frontend.data_files.wanted import Wanted
from eprime_frontend.parsing.parser import parse
from eprime_frontend.source import Locator, Source
from eprime_frontend.syntax import Node

if TYPE_CHECKING:
    from eprime_frontend.data_files.raw import Datum

_DATA_ENDINGS = (".json", ".dzn", ".csv")


class Parameters:
    """`wanted` gives the type of each `given`. Without it, every value is wanted.

    With `is_partial`, a matrix that is indexed by names may leave some out; and without
    `wanted`, names may be used that nothing declares.
    """

    def __init__(
        self, loading: Loading, wanted: Mapping[str, Wanted] | None, is_partial: bool = False
    ) -> None:
        self.loading = loading
        self.wanted = wanted
        self.is_partial = is_partial
        self.scope = Scope()
        self.unreadable: dict[str, Position | None] = {}
        """Entries of data that are no Essence Prime values. The model does not ask for them."""
        self.is_complete = True
        """False after a syntax error, which may have hidden values."""
        self.any_supplied = False
        self.wanted_cells: Mapping[str, Unit] = {}
        """For a solution file, the unit of each `find`."""
        self._minizinc: list[Source] = []

    def is_enum(self, name: str) -> bool:
        return self.wanted is not None and name in self.wanted and self.wanted[name].is_enum

    def add(self, sources: Sequence[object]) -> None:
        """Each is a `Source`, a mapping, or a table of pandas.

        All are read before any is checked, since one file can use the names that another lists.
        """
        self._minizinc = [s for s in sources if isinstance(s, Source) and s.has_ending(".dzn")]
        supplies = self._read_all(sources)
        wanted = self.wanted or {}
        is_plain = self.wanted is not None and all(each.is_plain for each in wanted.values())
        if is_plain and all(isinstance(e, Node) for supply in supplies for e in supply.entries):
            statements = [[e for e in s.entries if isinstance(e, Node)] for s in supplies]
        else:
            from eprime_frontend.data_files.lettings import DataLettings

            data = DataLettings(self.loading, self.wanted, self.is_partial)
            statements = data.statements(supplies)
            self.unreadable, self.is_complete = data.unwanted, self.is_complete and data.is_complete
        self.loading.lacks_names = (self.is_partial and self.wanted is None) or any(
            each.is_enum and name not in self.loading.enums for name, each in wanted.items()
        )
        for supply, own in zip(supplies, statements, strict=True):
            self._check(own, supply.locator)

    def _read_all(self, sources: Sequence[object]) -> list[Supply]:
        """A CSV file that names no `given` waits, to be the one that the other files leave open."""
        supplies: list[Supply] = []
        waiting = []
        for source in sources:
            if supply := self._read(source, None):
                supplies.append(supply)
            else:
                waiting.append(source)
        for source in waiting:
            entries = [entry for supply in supplies for entry in supply.entries]
            names = [
                n for e in entries for n in (declared_by(e) if isinstance(e, Node) else [e.name])
            ]
            supplies += filter(None, [self._read(source, {name.value for name in names})])
        return supplies

    def _read(self, source: object, supplied: set[str] | None) -> Supply | None:
        if not isinstance(source, Source):
            from eprime_frontend.data_files.lettings import python_data

            data = python_data(source, self.wanted or {})
            self.any_supplied |= bool(data)
            return Supply(None, [*data])
        self.any_supplied = True
        locator = self.loading.admit(source) if supplied is None else Locator(source)
        errors = self.loading.errors
        if not any(map(source.has_ending, _DATA_ENDINGS)):
            return Supply(
                locator, [*parse(locator, errors, self.loading.max_depth, is_model=False)]
            )
        try:
            found = self._read_data(locator, supplied)
        except ModelError as error:
            errors.add(error)
            self.is_complete, found = False, []
        return None if found is None else Supply(locator, [*found])

    def _read_data(self, locator: Locator, supplied: set[str] | None) -> list[Datum] | None:
        if locator.source.has_ending(".json"):
            from eprime_frontend.data_files.json_file import json_data

            return list(json_data(locator))
        if locator.source.has_ending(".dzn"):
            from eprime_frontend.data_files.dzn_file import dzn_data

            beside = [each for each in self._minizinc if each is not locator.source]
            return dzn_data(locator, self.wanted, self.loading.enums, beside)
        from eprime_frontend.data_files.csv_file import csv_data

        return csv_data(locator, self.wanted or {}, supplied)

    def _check(self, statements: Sequence[Node], locator: Locator | None) -> None:
        context = TextContext(self.loading, locator, self.scope)
        context.is_data, context.wanted_cells = True, self.wanted_cells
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
                    cells = (self.wanted or {}).get(name.value, Wanted(INT)).cells
                    context.expected_enum = cells if isinstance(cells, str) else None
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

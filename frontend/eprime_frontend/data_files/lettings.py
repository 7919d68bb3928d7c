"""From the raw data of all sources to `letting` statements that hold literals."""

from __future__ import annotations

import json
import re
from collections.abc import Mapping, Sequence

from eprime_dialects.semantics.eprime_types import INT
from eprime_dialects.support.errors import ModelError, Position, UsageError
from eprime_frontend.checking.context import Loading
from eprime_frontend.data_files.enums import find_members, listed_enum
from eprime_frontend.data_files.joining import Joiner
from eprime_frontend.data_files.label_order import LabelOrders
from eprime_frontend.data_files.pandas_data import frame_data, has_columns, is_pandas
from eprime_frontend.data_files.param_file import written_out
from eprime_frontend.data_files.raw import DataError, Datum, Key, Word, label_text
from eprime_frontend.data_files.supply import Supply
from eprime_frontend.data_files.values import literal_of
from eprime_frontend.data_files.wanted import Wanted
from eprime_frontend.members import Members
from eprime_frontend.source import Locator
from eprime_frontend.syntax import Node, mistake


def python_data(source: object, wanted: Mapping[str, Wanted]) -> list[Datum]:
    """From a mapping by the names of `given`s, or a table of pandas that has them as columns."""
    if is_pandas(source) and has_columns(source, wanted):
        return frame_data(source, wanted)
    if not hasattr(source, "items"):
        kind = type(source).__name__
        raise UsageError(f"Expected a mapping, a table, text or a path for the data, not {kind}")
    names = [(Node("NAME", k if isinstance(k, str) else repr(k)), v) for k, v in source.items()]
    return [Datum(name, value, name) for name, value in names]


class DataLettings:
    """It adds the `given` enums to those of `loading`."""

    def __init__(
        self, loading: Loading, wanted: Mapping[str, Wanted] | None, is_partial: bool
    ) -> None:
        self.loading = loading
        self.wanted = wanted or {}
        self.wants_all = wanted is None
        self.is_partial = is_partial
        self.orders = LabelOrders()
        self.unwanted: dict[str, Position | None] = {}
        """Entries that are no values, and that the model has no use for."""
        self.is_complete = True
        """False if an error may have hidden the members of an enum."""
        self._names: set[str] = set()
        """Those that have lettings."""
        self._listed: set[str] = set()
        """Those that parameter files declare as enums."""

    def statements(self, supplies: Sequence[Supply]) -> list[list[Node]]:
        """Those of each supply."""
        statements = [e for s in supplies for e in s.entries if isinstance(e, Node)]
        self._names = {each.value.value for each in statements if each.kind == "letting"}
        supplies = [s._replace(entries=[self._raw(e) for e in s.entries]) for s in supplies]
        for locator, entries in supplies:
            entries[:] = [each for each in entries if not self._takes_enum(each, locator)]
        data = [(e, _file(at)) for at, entries in supplies for e in entries if isinstance(e, Datum)]
        find_members(data, self.wanted, self.loading.enums)
        results = [
            [self._letting(e, locator) if isinstance(e, Datum) else e for e in entries]
            for locator, entries in supplies
        ]
        for locator, entries in supplies:  # Only now is it known which columns name the rows.
            for each in entries:
                match each:
                    case Datum(value=Key(is_used=False), is_implied=False):
                        self._leave_out(each.name, locator)
        return [[each for each in own if each] for own in results]

    def _raw(self, entry: Node | Datum) -> Node | Datum:
        if isinstance(entry, Datum) or entry.kind != "letting":
            return entry
        if (
            self.wanted.get(entry.value.value, Wanted(INT)).is_plain
            and entry.parts[0].kind != "enum"
        ):
            return entry
        datum = written_out(entry, self._names)
        if datum and entry.parts[0].kind == "enum":
            self._listed.add(datum.name.value)
        return datum or entry

    def _takes_enum(self, entry: Node | Datum, locator: Locator | None) -> bool:
        """Whether the entry lists the members of an enum, which is then known."""
        if isinstance(entry, Node) or entry.is_implied:
            return False
        name, enums = entry.name.value, self.loading.enums
        wanted = self.wanted.get(name)
        if not (wanted.is_enum if wanted else name in self._listed):
            return False
        try:
            if isinstance(entry.value, Node):
                self._report(entry.value, locator)
            elif name in enums and enums[name].enum != listed_enum(name, entry.value):
                raise DataError(f"differs from the one in {enums[name].origin or 'the model'}")
            elif name not in enums:
                enums[name] = Members(listed_enum(name, entry.value), _file(locator))
                if not wanted and not self.wants_all:
                    self._leave_out(entry.name, locator)
        except DataError as error:
            self._report(_mistake(entry, error, locator), locator)
        return True

    def _report(self, fault: Node, locator: Locator | None) -> None:
        (message, hint), self.is_complete = fault.value, False
        where = locator.position(fault.start, fault.end) if locator else None
        self.loading.errors.add(ModelError(message, where, hint))

    def _letting(self, datum: Datum, locator: Locator | None) -> Node | None:
        name = datum.name.value
        if datum.is_implied or isinstance(datum.value, Key):
            return None
        text = datum.value if isinstance(datum.value, Node) else self._literal(datum, locator)
        is_surplus = not self.wants_all and name not in self.wanted
        if is_surplus and (text.kind == "mistake" or name in self._names):
            self._leave_out(datum.name, locator)
            return None
        self._names.add(name)
        if text.kind == "mistake" and not self.wanted.get(name, Wanted(INT)).is_plain:
            self.is_complete = False
        return Node("letting", datum.name, [text])

    def _literal(self, datum: Datum, locator: Locator | None) -> Node:
        name, place, enums = datum.name.value, datum.place, self.loading.enums
        wanted = self.wanted.get(name, Wanted(INT))
        owner = f"{name} in {locator.source.name}" if locator else name
        orders = self.orders if name in self.wanted else None
        joiner = Joiner(name, wanted, enums, orders, owner, self.is_partial)
        try:
            literal = literal_of(joiner.joined(datum.value))._replace(units=joiner.units())
        except DataError as error:
            return _mistake(datum, error, locator)
        return Node("literal", literal, (), place.start, place.end)

    def _leave_out(self, name: Node, locator: Locator | None) -> None:
        self.unwanted[name.value] = locator.position(name.start, name.end) if locator else None


def _file(locator: Locator | None) -> str:
    return locator.source.name if locator else "the data"


def _mistake(datum: Datum, error: DataError, locator: Locator | None) -> Node:
    """It points at the last word of the error's trail that can be found in the text."""
    start, end = datum.place.start, datum.place.end
    offset, previous = start, None
    for label in error.trail if locator else ():
        if isinstance(label, Word):
            start = end = offset = label.start
        elif label is previous:  # A repeated key: look for its second place.
            offset = end
        word, previous = label_text(label), label
        spellings = "|".join(map(re.escape, {word, json.dumps(word)[1:-1]}))
        pattern = re.compile(rf"(?<![\w.])(?:{spellings})(?!\w)")
        text = locator.source.text if locator else ""
        stop = (
            text.find("\n", offset) % (len(text) + 1)
            if isinstance(label, Word)
            else datum.place.end
        )
        if word and (found := pattern.search(text, offset, stop)):
            start, end = found.span()
            offset = start
    message = f"the value of {datum.name.value} {error.problem}"
    return mistake(message, Node("", start=start, end=end), error.hint)

"""What a model asks of its data. The readers need it before the model can be checked."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from eprime_dialects.semantics.domain import Domain
from eprime_dialects.semantics.eprime_types import INT, INT_DOMAIN, Kind
from eprime_dialects.semantics.matrix import Shape
from eprime_dialects.semantics.notation import Decimals, Enumeration, Notation
from eprime_frontend.members import folded, names_enum
from eprime_frontend.source import Locator
from eprime_frontend.syntax import Node


class Index(NamedTuple):
    """An index domain: its text, and the enum that it is, or is a part of."""

    text: str = ""
    enum: str | None = None
    values: Domain | None = None
    """Those of a part of an enum, if they are known."""

    @property
    def is_whole(self) -> bool:
        return self.text == self.enum


class Wanted(NamedTuple):
    """The type of a `given` or a `find`. An enum is known by its name."""

    kind: Kind
    cells: str | Decimals | None = None
    indices: tuple[Index, ...] = ()
    """It may have fewer than there are dimensions."""

    @staticmethod
    def of(shape: Shape, notation: Notation) -> Wanted:
        cells = notation.cells.name if isinstance(notation.cells, Enumeration) else notation.cells
        indices = [
            Index("", enum.name, values) if enum else Index()
            for enum, values in zip(notation.indices, shape.indices, strict=False)
        ]
        return Wanted(Kind(shape.base.is_bool, len(shape.indices)), cells, tuple(indices))

    @property
    def is_enum(self) -> bool:
        return self.kind.is_domain and isinstance(self.cells, str)

    @property
    def has_names(self) -> bool:
        """Whether some dimension is indexed by names."""
        return any(index.enum for index in self.indices)

    @property
    def is_plain(self) -> bool:
        return self.cells is None and not self.has_names

    def axis(self, dimension: int) -> Index:
        return self.indices[dimension] if dimension < len(self.indices) else Index()

    def inner(self, depth: int) -> Wanted:
        """The type of an item so many dimensions down."""
        kind = self.kind._replace(rank=max(self.kind.rank - depth, 0))
        return Wanted(kind, self.cells, self.indices[depth:])


def givens_of(statements: Sequence[Node], locator: Locator) -> dict[str, Wanted]:
    """The type of each `given`, read from the syntax."""
    domains: dict[str, tuple[Wanted, str]] = {}
    """By the name of a letting or a member: the type of its values, and what it is short for."""

    def text_of(domain: Node) -> str:
        if domain.kind == "domain":
            return text_of(domain.parts[0])
        if domain.kind == "NAME" and domain.value in domains:
            return domains[domain.value][1]
        index = indexed_by(domain)
        return index.text if index else locator.quote(domain.start, domain.end)

    def type_in(domain: Node | None) -> Wanted:
        if domain is None:
            return Wanted(INT)
        match domain.kind:
            case "matrix_domain":
                base = type_in(domain.parts[-1])
                indices = tuple(map(index_in, domain.parts[:-1]))
                kind = base.kind._replace(rank=base.kind.rank + len(indices))
                return Wanted(kind, base.cells, indices + base.indices)
            case "NAME" if domain.value in domains:
                return domains[domain.value][0]
            case "enum_part":
                return type_in(domain.value)
            case "decimals":
                return Wanted(INT, Decimals(domain.places() or 0))
            case "range":
                return type_in(domain.value[0] or domain.value[1])
            case "literal" if isinstance(domain.value.units.cells, Decimals):
                return Wanted(INT, domain.value.units.cells)
            case "ranges" if domain.parts:
                cells = [type_in(part).cells for part in domain.parts]
                places = [each for each in cells if isinstance(each, Decimals)]
                return Wanted(INT, max(places) if places else cells[0])
            case "domain":
                return type_in(domain.parts[0])
            case "set_comprehension" if domain.parts[0].kind == "generator":
                if domain.parts[-1].value == domain.parts[0].value[0].value:
                    return Wanted(INT, type_in(domain.parts[0].parts[0]).cells)
            case "addition" | "operator" if domain.value != "abs":
                return Wanted(INT, type_in(domain.parts[0]).cells)
            case "call" if index := indexed_by(domain):
                return Wanted(INT, index.enum)
        values = domain.literal_domain()
        return Wanted(Kind(values is not None and values.is_bool))

    def indexed_by(domain: Node) -> Index | None:
        """What `indexOf(M)` stands for."""
        is_call = domain.kind == "call" and domain.value.value == "indexOf"
        return type_in(domain.parts[0]).axis(0) if is_call and domain.parts else None

    def index_in(domain: Node) -> Index:
        cells = type_in(domain).cells
        return Index(text_of(domain), cells if isinstance(cells, str) else None)

    givens: dict[str, Wanted] = {}
    for statement in statements:
        if statement.kind not in ("letting", "given"):
            continue
        text = statement.parts[0]
        for name in statement.value if statement.kind == "given" else [statement.value]:
            if text.kind == "enum":
                domains[name.value] = Wanted(INT, name.value), name.value
                domains |= {str(each.value): (Wanted(INT, name.value), "") for each in text.parts}
                if statement.kind == "given":
                    givens[name.value] = Wanted(INT_DOMAIN, name.value)
            elif statement.kind == "given":
                givens[name.value] = type_in(text)
                domains[name.value] = givens[name.value], name.value
            else:
                domains[name.value] = type_in(text), text_of(text)
    return givens


def enums_listed(statements: Sequence[Node]) -> list[Enumeration]:
    """Those that a model's lettings declare."""
    return [
        Enumeration(each.value.value, tuple(str(member.value) for member in each.parts[0].parts))
        for each in statements
        if each.kind == "letting" and each.parts[0].kind == "enum"
    ]


def without_keys(
    headings: Sequence[str], names: Sequence[str | None], wanted: Mapping[str, Wanted]
) -> list[str | None]:
    """The `given` of each column, or None if its heading rather names the enum of the rows.

    With `given ward : matrix [NURSE] of WARD`, the column `Ward` is that `given` in the table of
    nurses, but not in the table of wards.
    """

    def is_key(name: str, heading: str) -> bool:
        if len(headings) == 1:
            return wanted[name].has_names and names_enum(heading, str(wanted[name].cells))
        others = [wanted[other] for other in names if other and other != name]
        enums = {index.enum for each in others for index in each.indices if index.enum}
        return any([h for h in headings if names_enum(h, enum)] == [heading] for enum in enums)

    pairs = zip(names, headings, strict=True)
    return [None if name and is_key(name, heading) else name for name, heading in pairs]


def given_named(heading: str, wanted: Mapping[str, Wanted]) -> str | None:
    """The `given`, other than an enum, that a heading such as `Max shifts` is meant for."""
    if heading in wanted:
        return None if wanted[heading].is_enum else heading
    word = folded(heading)
    alike = [name for name, each in wanted.items() if folded(name) == word and not each.is_enum]
    return alike[0] if len(alike) == 1 else None

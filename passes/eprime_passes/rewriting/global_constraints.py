"""The global constraints by name, and the builder's methods for them.

Each is one file of `eprime_passes.constraints`, which is imported when it is first asked for.
"""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping, Sequence
from functools import cache, cached_property
from importlib import import_module
from inspect import cleandoc, getmembers, isclass
from pathlib import Path
from typing import Any

from xdsl.ir import Attribute

from eprime_dialects import unrolled
from eprime_dialects.semantics.domain import Domain
from eprime_dialects.semantics.eprime_types import BOOLEAN, Signature
from eprime_dialects.support.base import Op
from eprime_dialects.support.errors import ModelError
from eprime_dialects.support.extensions import Extensions, current_extensions
from eprime_dialects.support.signatures import NamedGlobal
from eprime_passes import constraints
from eprime_passes.rewriting.global_definition import GlobalConstraint
from eprime_passes.rewriting.interner import Term

_IRREGULAR = {
    # name in the IR: name in models, file
    "alldiff": ("allDiff", "alldiff"),
    "alldiff_except": ("alldifferent_except", "alldiff"),
    "atleast": ("atleast", "occurrences"),
    "atmost": ("atmost", "occurrences"),
    "disjunctive": ("disjunctive", "cumulative"),
    "lex": (None, "lex"),
    "short_table": ("tableshort", "short_table"),
}
"""Any other is named after its file: `bin_packing.py` has bin_packing, or binPacking in models."""


def _built_ins() -> dict[str, tuple[str | None, str]]:
    names = {file.stem for file in Path(constraints.__path__[0]).glob("[a-z]*.py")}
    names.remove("occurrences")
    regular = {name: (re.sub("_(.)", lambda found: found[1].upper(), name), name) for name in names}
    return dict(sorted({**regular, **_IRREGULAR}.items()))


_PLACES = _built_ins()
_BUILT_IN_FUNCTIONS = {function: name for name, (function, _) in _PLACES.items() if function}

GLOBAL_OPS: frozenset[type[Op]] = frozenset(
    cls
    for cls in unrolled.Unrolled.operations
    if issubclass(cls, Op) and cls.name.partition(".")[2] in (*_PLACES, "global")
)
"""The `unrolled` ops that are global constraints. Each has a `flat` op of the same name."""


def global_names() -> set[str]:
    return {*_PLACES, *(cls.name for cls in current_extensions().of_kind(GlobalConstraint))}


def is_built_in(name: str) -> bool:
    return name in _PLACES or name in _BUILT_IN_FUNCTIONS


@cache
def _built_in(name: str) -> GlobalConstraint:
    home = import_module(f"{constraints.__name__}.{_PLACES[name][1]}")
    classes = [cls for _, cls in getmembers(home, isclass) if issubclass(cls, GlobalConstraint)]
    definition: GlobalConstraint = next(cls for cls in classes if vars(cls).get("name") == name)()
    return definition


def definition_named(name: str, where: Attribute | None = None) -> GlobalConstraint:
    if name in _PLACES:
        return _built_in(name)
    if (added := current_extensions().instance(GlobalConstraint, name)) is None:
        hint = "load the file that defines it with --plugin"
        raise ModelError(f"there is no global constraint named {name}", where, hint)
    return added


def definition_called(function: str, where: Attribute | None = None) -> GlobalConstraint:
    """The constraint that models call by this name."""
    return definition_named(_BUILT_IN_FUNCTIONS.get(function, function), where)


def name_of(op: Op) -> str:
    """The name by which back ends list an `unrolled` or `flat` op."""
    return op.constraint.data if isinstance(op, NamedGlobal) else op.name.partition(".")[2]


def definition_of(op: Op) -> GlobalConstraint:
    """The definition of an `unrolled` op of `GLOBAL_OPS`, or of its `flat` counterpart."""
    return definition_named(name_of(op), op.location)


def signature_of(definition: GlobalConstraint) -> Signature:
    return Signature(
        tuple(definition.parameters.values()),
        False,
        BOOLEAN,
        cleandoc(definition.__doc__ or ""),
        definition.is_addition,
    )


class Signatures(Mapping[str, Signature]):
    """What the frontend is given: the constraints that the models of one run can call."""

    def __init__(self, extensions: Extensions | None = None) -> None:
        self.extensions = Extensions() if extensions is None else extensions

    def __getitem__(self, function: str) -> Signature:
        if function in _BUILT_IN_FUNCTIONS:
            return signature_of(definition_called(function))
        added = self.extensions.find(GlobalConstraint, function)
        if added is None:
            raise KeyError(function)
        return signature_of(added())

    def __iter__(self) -> Iterator[str]:
        yield from _BUILT_IN_FUNCTIONS
        yield from (added.name for added in self.extensions.of_kind(GlobalConstraint))

    def __len__(self) -> int:
        return len(_BUILT_IN_FUNCTIONS) + len(self.extensions.of_kind(GlobalConstraint))


class GlobalBuilder:
    """With constant arguments, each of these gives `True` or `False`."""

    @cached_property
    def memo(self) -> dict[Any, Any]:
        """What constraints have computed from their constants, kept as long as the builder."""
        return {}

    def constraint(self, name: str, *arguments: object) -> Term:
        """A global constraint, ours or a plug-in's, on the arguments of its op."""
        return definition_named(name).fold(self, *arguments)

    def remake_global(self, op: Op, operands: Sequence[Term]) -> Term:
        definition = definition_of(op)
        return definition.fold(self, *definition.arguments_of(op, operands))

    def alldiff(self, items: Sequence[Term], exempt: int | None = None) -> Term:
        return self.constraint("alldiff", items, exempt)

    def gcc(self, items: Sequence[Term], targets: Sequence[int], counts: Sequence[Term]) -> Term:
        return self.constraint("gcc", items, targets, counts)

    def table(self, items: Sequence[Term], rows: Sequence[Sequence[int]]) -> Term:
        return self.constraint("table", items, rows)

    def lex(self, left: Sequence[Term], right: Sequence[Term], strict: bool) -> Term:
        return self.constraint("lex", left, right, strict)

    def cumulative(
        self,
        starts: Sequence[Term],
        durations: Sequence[Term],
        demands: Sequence[Term],
        capacity: Term,
    ) -> Term:
        return self.constraint("cumulative", starts, durations, demands, capacity)

    def circuit(self, successors: Sequence[Term], first: int) -> Term:
        return self.constraint("circuit", successors, first)

    def inverse(
        self, left: Sequence[Term], left_index: Domain, right: Sequence[Term], right_index: Domain
    ) -> Term:
        return self.constraint("inverse", left, left_index, right, right_index)

"""The text of an SMT-LIB 2 file as it grows, and its Boolean terms."""

from __future__ import annotations

from collections.abc import Hashable, Sequence


class Script:
    """A list of commands. Shared terms are named `t0`, `t1`, ..."""

    def __init__(self) -> None:
        self.commands: list[str] = []
        self.variables = 0
        self.assertions = 0
        self.is_refuted = False
        self.functions: dict[Hashable, str | None] = {}
        """By what it computes: the name of a function, or None if that has been needed once."""
        self._names: dict[str, str] = {}

    def declare(self, name: str, sort: str) -> None:
        self.variables += 1
        self.commands.append(f"(declare-fun {name} () {sort})\n")

    def require(self, formula: str) -> None:
        if formula != "true":
            self.assertions += 1
            self.is_refuted |= formula == "false"
            self.commands.append(f"(assert {formula})\n")

    def define(self, term: str, sort: str = "Bool") -> str:
        """A name that stands for the term."""
        if term[0] != "(":
            return term
        name = self._names.get(term)
        if name is None:
            name = self._names[term] = f"t{len(self._names)}"
            self.commands.append(f"(define-fun {name} () {sort} {term})\n")
        return name

    def define_function(self, parameter: str, parameter_sort: str, sort: str, body: str) -> str:
        name = f"f{len(self.commands)}"
        self.commands.append(
            f"(define-fun {name} (({parameter} {parameter_sort})) {sort} {body})\n"
        )
        return name


class FunctionBody(Script):
    """For terms that mention a parameter, which cannot be named outside their function."""

    def define(self, term: str, sort: str = "Bool") -> str:
        return term


def negation(formula: str) -> str:
    if formula.startswith("(not "):
        return formula[5:-1]
    if formula in ("true", "false"):
        return "false" if formula == "true" else "true"
    return f"(not {formula})"


def all_of(formulas: Sequence[str]) -> str:
    if len(formulas) < 2:
        return formulas[0] if formulas else "true"
    return f"(and {' '.join(formulas)})"


def any_of(formulas: Sequence[str]) -> str:
    if len(formulas) < 2:
        return formulas[0] if formulas else "false"
    return f"(or {' '.join(formulas)})"

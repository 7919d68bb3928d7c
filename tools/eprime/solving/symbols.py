"""The symbol file: versioned JSON from which a solver's saved output is read back."""

from __future__ import annotations

import json
from typing import Any, Literal, NamedTuple

from xdsl.dialects.builtin import ModuleOp

from eprime.compile.targets import backend_class
from eprime.solving.interface import Found, Interface
from eprime_dialects.semantics.domain import BOOL, Domain
from eprime_dialects.semantics.matrix import Shape
from eprime_dialects.semantics.notation import NO_LEGEND
from eprime_dialects.support.errors import UsageError
from eprime_dialects.support.extensions import Extensions
from eprime_dialects.support.legend import legend_data, legend_from
from eprime_solvers.protocol import Backend, Outcome

FORMAT, VERSION = "eprime-symbols", 3
"""Version 3 adds the legend. A model with no names or decimals is still written as version 2."""
_MALFORMED = (ValueError, LookupError, TypeError, AttributeError, RecursionError)


class Symbols(NamedTuple):
    path: str
    backend: Backend
    interface: Interface
    solver: dict[str, Any]
    """What the back end needs."""

    def read_output(self, text: str, outcome: Outcome) -> list[Found]:
        try:
            answers = self.backend.read_output(self.solver, text, outcome)
            return list(map(self.interface.read, answers))
        except _MALFORMED as error:
            raise UsageError(
                f"The solver's output does not fit the symbol file {self.path}"
            ) from error


def symbols_text(module: ModuleOp, target: Backend) -> str:
    interface = Interface.of(module)
    finds = [
        {"name": name, "indices": [_json(index) for index in indices], "domain": _json(base)}
        for name, (indices, base) in interface.finds.items()
    ]
    document = {
        "format": FORMAT,
        "version": VERSION if interface.legend else 2,
        "backend": target.name,
        "optimises": interface.optimises,
        "maximises": interface.maximises,
        "finds": finds,
        "solver": target.symbols(module),
    }
    if interface.legend:
        document["legend"] = legend_data(interface.legend)
    return json.dumps(document) + "\n"


def parse_symbols(text: str, path: str, extensions: Extensions | None = None) -> Symbols:
    try:
        document = json.loads(text)
        if document["format"] != FORMAT:
            raise ValueError
        if document["version"] > VERSION:
            raise UsageError(
                f"The symbol file {path} has version {document['version']}, "
                f"and this eprime reads up to {VERSION}"
            )
        backend = backend_class(document["backend"], extensions)()
        finds = {
            str(find["name"]): Shape(tuple(map(_domain, find["indices"])), _domain(find["domain"]))
            for find in document["finds"]
        }
        legend = legend_from(document["legend"]) if document["version"] > 2 else NO_LEGEND
        interface = Interface(
            finds, bool(document["optimises"]), document.get("maximises"), legend=legend
        )
        return Symbols(path, backend, interface, document["solver"])
    except _MALFORMED:
        raise UsageError(
            f"{path} is not a symbol file of eprime", hint="Write one with -save-symbols."
        ) from None


def _json(domain: Domain) -> str | list[tuple[int, int]]:
    return "bool" if domain.is_bool else list(domain)


def _domain(data: Literal["bool"] | list[list[int]]) -> Domain:
    return BOOL if data == "bool" else Domain.of_ranges((int(lo), int(hi)) for lo, hi in data)

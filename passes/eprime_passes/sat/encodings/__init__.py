"""The encodings of at-most-one, sum and table ops by name. Each is imported when it is chosen."""

from __future__ import annotations

from importlib import import_module
from typing import TYPE_CHECKING, Any

from eprime_dialects.errors import UsageError

if TYPE_CHECKING:
    from eprime_passes.sat.encodings.base import Encoding

_ENCODINGS: dict[tuple[str, str], str | type[Encoding[Any]]] = {
    ("amo", "product"): "amo.product:ProductAmo",
    ("amo", "commander"): "amo.commander:CommanderAmo",
    ("amo", "ladder"): "amo.ladder:LadderAmo",
    ("amo", "tree"): "amo.tree:TreeAmo",
    ("amo", "pairwise"): "amo.pairwise:PairwiseAmo",
    ("amo", "bimander"): "amo.bimander:BimanderAmo",
    ("pb", "tree"): "pb.tree:TreePb",
    ("pb", "mdd"): "pb.mdd:MddPb",
    ("pb", "gpw"): "pb.gpw:GpwPb",
    ("pb", "lpw"): "pb.lpw:LpwPb",
    ("pb", "swc"): "pb.swc:SwcPb",
    ("pb", "ggt"): "pb.ggt:GgtPb",
    ("pb", "rggt"): "pb.rggt:RggtPb",
    ("pb", "ggth"): "pb.ggth:GgthPb",
    ("pb", "gmto"): "pb.gmto:GmtoPb",
    ("pb", "adder"): "pb.adder:AdderPb",
    ("table", "support"): "table.support:SupportTable",
    ("table", "mdd"): "table.mdd:MddTable",
}


def register_encoding(name: str, encoding: type[Encoding[Any]]) -> None:
    """Let `sat-encode` choose a subclass of `AmoEncoding`, `PbEncoding` or `TableEncoding`."""
    _ENCODINGS[encoding.FAMILY, name] = encoding


def encoding_names(family: str) -> list[str]:
    """The names in the family "amo", "pb" or "table"."""
    return [name for its_family, name in _ENCODINGS if its_family == family]


def load_encoding(family: str, name: str) -> type[Encoding[Any]]:
    found = _ENCODINGS.get((family, name))
    if found is None:
        choices = ", ".join(encoding_names(family))
        raise UsageError(f"there is no {family} encoding '{name}'", hint=f"choose from {choices}")
    if not isinstance(found, str):
        return found
    module, _, class_name = found.partition(":")
    loaded: type[Encoding[Any]] = getattr(import_module(f"{__name__}.{module}"), class_name)
    return loaded

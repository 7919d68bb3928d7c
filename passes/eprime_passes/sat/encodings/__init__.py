"""The encodings of at-most-one, sum and table ops by name. Each is imported when it is chosen."""

from __future__ import annotations

from importlib import import_module

from xdsl.ir import Attribute

from eprime_dialects.support.errors import UsageError
from eprime_dialects.support.extensions import Extensions, current_extensions
from eprime_passes.sat.encodings.base import AmoEncoding, PbEncoding, TableEncoding

SomeEncoding = AmoEncoding | PbEncoding | TableEncoding
_FAMILIES: dict[str, type[SomeEncoding]] = {
    "amo": AmoEncoding,
    "pb": PbEncoding,
    "table": TableEncoding,
}
_ENCODINGS: dict[tuple[str, str], str] = {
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


def register_encoding(name: str, encoding: type[SomeEncoding]) -> None:
    """Let `sat-encode` choose a subclass of `AmoEncoding`, `PbEncoding` or `TableEncoding`."""
    if vars(encoding).get("name") != name:
        encoding = type(encoding.__name__, (encoding,), {"name": name})
    current_extensions().add(encoding)


def encoding_names(family: str) -> list[str]:
    """The names in the family "amo", "pb" or "table"."""
    return [name for its_family, name in _ENCODINGS if its_family == family]


def check_names(plugins: Extensions) -> None:
    """Refuse a plug-in's encoding that has the name of another, since it could not be chosen."""
    for family, kind in _FAMILIES.items():
        for cls in plugins.of_kind(kind):
            if (family, cls.name) in _ENCODINGS:
                raise UsageError(f"A plug-in defines the encoding {cls.name}, which already exists")


def load_encoding(
    family: str, name: str, plugins: Extensions, where: Attribute | None = None
) -> type[SomeEncoding]:
    if (family, name) not in _ENCODINGS:
        kind = _FAMILIES[family]
        added: type[SomeEncoding] | None = plugins.find(kind, name)
        if added is not None:
            return added
        choices = ", ".join(encoding_names(family) + [cls.name for cls in plugins.of_kind(kind)])
        raise UsageError(f"there is no {family} encoding '{name}'", where, f"choose from {choices}")
    module, _, class_name = _ENCODINGS[family, name].partition(":")
    loaded: type[SomeEncoding] = getattr(import_module(f"{__name__}.{module}"), class_name)
    return loaded

"""What a plug-in needs to add a SAT encoding. See docs/extending/writing-an-encoding.md."""

from eprime_dialects import flat
from eprime_dialects.cnf.clauses import Cnf
from eprime_dialects.sat import FALSE, TRUE, Column, Group, Number, NumberEncoding
from eprime_passes.sat.encodings import register_encoding
from eprime_passes.sat.encodings.base import AmoEncoding, PbEncoding, Sum, TableEncoding
from eprime_passes.sat.encodings.choice import EncodingChoice
from eprime_passes.sat.from_flat.conversion import SatRule
from eprime_passes.sat.from_flat.translation import Translation

__all__ = [
    "FALSE",
    "TRUE",
    "AmoEncoding",
    "Cnf",
    "Column",
    "EncodingChoice",
    "Group",
    "Number",
    "NumberEncoding",
    "PbEncoding",
    "SatRule",
    "Sum",
    "TableEncoding",
    "Translation",
    "flat",
    "register_encoding",
]

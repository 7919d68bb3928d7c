"""What a plug-in needs to rewrite the `flat` dialect. See docs/extending/kinds-of-pass.md."""

from eprime_dialects import flat
from eprime_dialects.semantics.domain import BOOL, Domain
from eprime_dialects.support.base import Value
from eprime_passes.rewriting.flat_patterns import (
    ConstraintPattern,
    FlatBuilder,
    apply_flat_rewrites,
)

__all__ = [
    "BOOL",
    "ConstraintPattern",
    "Domain",
    "FlatBuilder",
    "Value",
    "apply_flat_rewrites",
    "flat",
]

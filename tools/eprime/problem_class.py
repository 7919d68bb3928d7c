"""What a plug-in needs to rewrite the `eprime` dialect. See docs/extending."""

from eprime_dialects import eprime as model
from eprime_dialects.eprime import kind_of, operator_of
from eprime_dialects.semantics.eprime_types import Operator
from eprime_dialects.support.base import Value
from eprime_passes.rewriting.model_patterns import (
    ModelBuilder,
    ModelPattern,
    apply_model_rewrites,
    constant_of,
)

__all__ = [
    "ModelBuilder",
    "ModelPattern",
    "Operator",
    "Value",
    "apply_model_rewrites",
    "constant_of",
    "kind_of",
    "model",
    "operator_of",
]

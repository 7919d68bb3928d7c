"""What a plug-in needs to add variables and constraints. See docs/extending/kinds-of-pass.md."""

from eprime_dialects import unrolled
from eprime_dialects.semantics.domain import BOOL, Domain
from eprime_dialects.support.base import Value
from eprime_passes.rewriting.builder import Builder
from eprime_passes.rewriting.expression_patterns import (
    ExpressionPattern,
    apply_rewrites,
    is_top_level,
)
from eprime_passes.rewriting.interner import Term
from eprime_passes.rewriting.top_level import adding_to, constraints_of

__all__ = [
    "BOOL",
    "Builder",
    "Domain",
    "ExpressionPattern",
    "Term",
    "Value",
    "adding_to",
    "apply_rewrites",
    "constraints_of",
    "is_top_level",
    "unrolled",
]

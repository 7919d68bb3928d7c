"""What a plug-in needs for local rewrites of the `unrolled` dialect. See docs/extending."""

from eprime_dialects import unrolled
from eprime_dialects.semantics.domain import BOOL, Domain
from eprime_dialects.support.base import Value
from eprime_passes.rewriting.builder import Builder
from eprime_passes.rewriting.expression_patterns import ExpressionPattern, apply_rewrites
from eprime_passes.rewriting.interner import Term
from eprime_passes.rewriting.patterns import Pattern

__all__ = [
    "BOOL",
    "Builder",
    "Domain",
    "ExpressionPattern",
    "Pattern",
    "Term",
    "Value",
    "apply_rewrites",
    "unrolled",
]

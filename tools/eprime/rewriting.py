"""What a plug-in pass over the `unrolled` dialect needs. See docs/writing-a-pass.md."""

from eprime_dialects import unrolled
from eprime_dialects.domain import BOOL, Domain
from eprime_passes.rewriting.builder import Builder
from eprime_passes.rewriting.expression_patterns import ExpressionPattern, apply_rewrites
from eprime_passes.rewriting.interner import Term

__all__ = ["BOOL", "Builder", "Domain", "ExpressionPattern", "Term", "apply_rewrites", "unrolled"]

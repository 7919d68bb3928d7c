"""Lets xDSL's `canonicalize` find the patterns for `unrolled` and `flat` ops."""

from __future__ import annotations

from functools import cache

from xdsl.pattern_rewriter import RewritePattern
from xdsl.traits import HasCanonicalizationPatternsTrait


@cache
def _pattern_classes() -> tuple[type[RewritePattern], ...]:
    """They use the builder, which lies above the dialects. So the simplifying pass offers them,
    and it is found as `xdsl-opt` finds any pass."""
    from importlib.metadata import entry_points

    universe = entry_points(group="xdsl.universe")["eprime"].load()
    simplify = universe.all_passes["unrolled-simplify"]()
    return tuple(simplify.canonicalization_patterns())


class HasNormalForm(HasCanonicalizationPatternsTrait):
    @classmethod
    def get_canonicalization_patterns(cls) -> tuple[RewritePattern, ...]:
        return tuple(pattern() for pattern in _pattern_classes())

"""Moved to `lower/decompose`."""

from eprime_passes.lower.decompose.site import hinted_domain, named

__all__ = ["hinted_domain", "named"]

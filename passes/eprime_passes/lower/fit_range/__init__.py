"""Fitting the numbers of a `flat` module into a solver's integer range."""

from eprime_passes.lower.fit_range.fit_range import FitRangePass

__all__ = ["FitRangePass"]

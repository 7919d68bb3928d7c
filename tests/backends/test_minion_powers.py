"""Minion's own `pow` takes minutes on a result of nine digits."""

import pytest

import eprime


@pytest.mark.needs("minion")
def test_a_wide_power_is_written_as_cases():
    model = "find x, y : int(-2, 0..2, 9) find z : int(-999999999..999999999) such that z = x ** y"
    assert "pow(" not in eprime.translate(model, flags="-minion -S0")
    values = (-2, 0, 1, 2, 9)
    found = [(one["x"], one["y"], one["z"]) for one in eprime.solutions(model, minion=True)]
    assert sorted(found) == [(x, y, x**y) for x in values for y in values[1:] if x or y]

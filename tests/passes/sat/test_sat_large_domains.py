"""Models whose domains are far too large for a unary encoding."""

import pytest

import eprime


def solve(text):
    return eprime.solve(f"language ESSENCE' 1.0\n{text}", flags="-sat -O0")


def test_factoring():
    result = solve("find x, y : int(1..10**9) such that x * y = 999999937 * 2, x > 1, y > x")
    assert (result["x"], result["y"]) == (2, 999999937)


@pytest.mark.parametrize("dividend", [987654321, -987654321])
@pytest.mark.parametrize("divisor", [12345, -12345])
def test_division_rounds_down(dividend, divisor):
    result = solve(
        "find x, y, q, r : int(-10**9..10**9) "
        f"such that x = {dividend}, y = {divisor}, q = x / y, r = x % y"
    )
    assert (result["q"], result["r"]) == divmod(dividend, divisor)


def test_a_power_with_a_huge_exponent():
    result = solve("find x : int(-1..1) find e : int(0..10**9) such that x ** e = -1")
    assert (result["x"], result["e"] % 2) == (-1, 1)


def test_an_objective_over_holes_and_globals():
    result = solve(
        "find m : matrix indexed by [int(1..3)] of int(-10**12..-5, 10**11..10**12) "
        "minimising 3 * max(m) + 1000003 * |m[1]| such that allDiff(m), m[2] > 0"
    )
    assert (result["m"][0], result.objective) == (-5, 3 * 10**11 + 5 * 1000003)


def test_a_small_bound_on_a_sum_of_large_domains():
    result = solve("find x, y, z : int(0..3000000) such that x + y + z = 2, x > y, y > z \\/ z = 1")
    assert (result["x"], result["y"], result["z"]) == (1, 0, 1)

"""Integer domains against Python's sets."""

from hypothesis import given, settings
from hypothesis import strategies as st

from eprime_dialects.semantics import bounds
from eprime_dialects.semantics.domain import Domain, classify

QUICK = settings(deadline=None, derandomize=True, max_examples=60)
SETS = st.frozensets(st.integers(-9, 9))
SPANS = st.tuples(st.integers(-80, 80), st.integers(0, 90)).map(
    lambda span: Domain.interval(span[0], span[0] + span[1])
)


@QUICK
@given(SETS, SETS)
def test_set_operations(a, b):
    left, right = Domain.of_values(a), Domain.of_values(b)
    assert left.intersect(right) == Domain.of_values(a & b)
    assert left.union(right) == Domain.of_values(a | b)
    assert left.minus(right) == Domain.of_values(a - b)
    assert left.is_subset(right) == (a <= b)
    assert (left.size, list(left.values())) == (len(a), sorted(a))
    assert {value for value in range(-10, 11) if value in left} == a


@QUICK
@given(SETS, SETS)
def test_classify_picks_the_subset(subset, whole):
    test, k = classify(Domain.of_values(subset), Domain.of_values(whole))
    picks = {
        "const": lambda value: k,
        "eq": k.__eq__,
        "ne": k.__ne__,
        "le": k.__ge__,
        "ge": k.__le__,
        "set": subset.__contains__,
    }[test]
    assert set(filter(picks, whole)) == subset & whole


@QUICK
@given(SPANS, SPANS)
def test_result_domains_hold_every_result(left, right):
    for domain, function in (
        (bounds.times(left, right), int.__mul__),
        (bounds.quotient(left, right), bounds.total_div),
        (bounds.remainder(left, right), bounds.total_mod),
        (bounds.power(left, right), bounds.total_pow),
    ):
        results = [function(a, b) for a in left.values() for b in right.values()]
        assert Domain.of_values(results).is_subset(domain)

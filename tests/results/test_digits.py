"""Only the digits that the bounds support."""

import math
from decimal import Decimal
from types import SimpleNamespace

import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

from pmodulus.results.digits import (
    format_between,
    format_bounds,
    format_modulus,
    outward,
    outward_bounds,
)


def bounded(lower, value, upper, shift=0.0):
    logs = [math.log(each) + shift if each else -math.inf for each in (lower, value, upper)]
    return SimpleNamespace(log_lower=logs[0], log_value=logs[1], log_upper=logs[2])


@pytest.mark.parametrize(
    ("result", "value", "bounds"),
    [
        (bounded(0.740715, 0.741024, 0.741271), "0.741", "[0.74071, 0.74128], gap 0.00075"),
        (bounded(0.6 - 1e-14, 0.6, 0.6 + 1e-14), "0.6", "[0.5999999999, 0.6000000001]"),
        (bounded(5.001, 336.77, 22682), "300", "[5, 22700], gap 1"),
        (bounded(197547430, 197547490, 197547550), "1.975475e+08", "[1975474"),
        (bounded(0, 0, 0), "0", "[0, 0], gap 0"),
        (bounded(0, math.inf, math.inf), "inf", "[0, inf], gap 1"),
        (bounded(1.23451, 1.2346, 1.23469, -999 * math.log(10)), "1.2346e-999", "[1.2345"),
    ],
)
def test_a_value_and_its_bounds(result, value, bounds):
    assert format_modulus(result) == value
    assert format_bounds(result).startswith(bounds)


@given(st.floats(-1e6, 1e6), st.floats(1e-12, 10))
def test_printed_bounds_are_true_and_the_value_is_near_them(lower, width):
    upper = lower + width
    below, above = map(Decimal, outward(lower, upper))
    assert below <= lower and upper <= above
    printed = Decimal(format_between(lower + width / 2, lower, upper))
    assert abs(printed - Decimal(lower + width / 2)) <= max(width, 1e-9 * abs(lower))


@given(st.floats(-700, 700), st.floats(-15, 2), st.floats(0, 1), st.integers(1, 10))
@example(math.log(233.56101), math.log10(3e-7), 0.9, 10)
@settings(max_examples=300)
def test_a_rounded_value_is_never_outside_its_bounds(log_lower, log_gap, place, most):
    log_upper = log_lower + 10**log_gap
    log_value = log_lower + place * 10**log_gap
    result = SimpleNamespace(log_lower=log_lower, log_value=log_value, log_upper=log_upper)
    below, above = map(Decimal, outward_bounds(log_lower, log_upper, most))
    assert below <= Decimal(format_modulus(result, most)) <= above
    lower, value, upper = (-math.exp(each) for each in (log_upper, log_value, log_lower))
    below, above = map(Decimal, outward(lower, upper, most))
    assert below <= Decimal(format_between(value, lower, upper, most)) <= above

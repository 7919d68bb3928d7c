"""What CP-SAT needs to be right on large numbers, in process and as the program fzn-cp-sat."""

from __future__ import annotations

from eprime_backends.common.flat_model import FlatModel
from eprime_dialects import flat
from eprime_dialects.semantics.bounds import size_of

CP_SAT_MAX_TOTAL = 2**62
"""It refuses a model whose domains add up to 2^63, and adds variables of its own."""
_SAFE = 2**30


def _largest_number(model: FlatModel) -> int:
    """The largest magnitude of a variable, or of the terms of a sum together."""
    largest = max(map(size_of, model.variables), default=0)
    for op in model.constraints:
        if type(op) is flat.LinearOp:
            terms = zip(op.coeffs.data, op.terms, strict=True)
            largest = max(largest, sum([abs(coeff) * size_of(value) for coeff, value in terms]))
        elif isinstance(op, flat.CumulativeOp | flat.GlobalOp):  # presolve makes sums of these
            largest = max(largest, sum(map(size_of, op.args)))
    return largest


def safe_parameters(model: FlatModel) -> dict[str, int]:
    """The parameters that keep CP-SAT from wrong answers on the numbers of this model."""
    if _largest_number(model) < _SAFE:
        return {}
    return {
        # One presolve rule adds up the weights of a guarded sum in 32 bits, and then drops the
        # guard (https://github.com/google/or-tools/issues/5293).
        "presolve_inclusion_work_limit": 0,
        # With either of these, version 9.15 loses solutions once a value reaches 2^31.
        "auto_detect_greater_than_at_least_one_of": 0,
        "table_compression_level": 0,
        "absolute_gap_limit": 0,  # the gap is a float
    }

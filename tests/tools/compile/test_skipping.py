"""`--skip`."""

from pathlib import Path

import pytest

import eprime
from eprime.compile.driver import Driver
from eprime.compile.skipping import NEEDED
from eprime.options.settings import parse_options

MODEL = """
find x, y, z, w : int(0..4)
find spare : bool
maximising 3 * x + y - z / 2 + w
such that x != y, y != z, x != z, w = y, makeTable(x * y <= 6), x + y + z <= 7 \\/ x + y = 8
"""


@pytest.mark.parametrize(
    "flags",
    [
        "-sat -O3 -S2 -amo-detect",
        "-sat -O0",
        "--mip -O1",
        pytest.param("-smt-nia -z3", marks=pytest.mark.needs("z3")),
        pytest.param("-gecode", marks=pytest.mark.needs("fzn-gecode")),
    ],
)
def test_each_optional_pass_can_be_left_out(flags):
    def names(*more):
        return [step.name for step in Driver(parse_options([*flags.split(), *more])).pipeline()]

    for name in set(names()) - set(NEEDED):
        assert names("--skip", name) == [other for other in names() if other != name]
        assert eprime.solve(MODEL, flags=flags, skip=name).objective == 14, name


@pytest.mark.parametrize(
    ("name", "status", "said"),
    [
        ("unrolled-agregate", 1, "Did you mean unrolled-aggregate?"),
        ("unrolled-flatten", 1, "cannot be skipped: the back end reads flat constraints"),
        ("unrolled-tours", 0, "--skip unrolled-tours has no effect"),
    ],
)
def test_a_pass_that_cannot_be_skipped_is_reported(run_eprime, name, status, said):
    Path("m.eprime").write_text(MODEL)
    finished = run_eprime("m.eprime", "-sat", "--skip", name)
    assert finished.status == status and said in finished.err

"""A plug-in's pass chooses an encoding for each constraint."""

from pathlib import Path

import pytest

import eprime

MODEL = """find x : matrix indexed by [int(1..4)] of int(1..4)
such that allDiff(x), 3 * x[1] + 5 * x[2] + 7 * x[3] + 2 * x[4] <= 42,
x[1] + x[2] + 2 * x[3] + x[4] >= 12,
table(x[1..3], [[1, 2, 3], [2, 1, 4], [4, 1, 2], [3, 1, 2], [4, 3, 1], [3, 2, 1], [2, 4, 3]])"""
PLUGIN = """
from eprime.encodings import EncodingChoice

class Mixed(EncodingChoice):
    name = "mixed"

    def for_sum(self, constraint):
        return {chosen} if constraint.bound > 15 else "swc"

    def for_amo(self, literals):
        return "ladder"

    def for_table(self, columns, rows):
        return "mdd"
"""


def solutions(flags):
    return sorted(each["x"] for each in eprime.solutions(MODEL, flags=f"-sat -O0 {flags}"))


def write_plugin(folder, chosen):
    (folder / "mixed.py").write_text(PLUGIN.format(chosen=chosen))
    return f"--plugin {folder / 'mixed.py'} --add-pass mixed"


def test_each_constraint_gets_its_own_encoding(run_eprime, tmp_path):
    flags = write_plugin(tmp_path, '"gpw"')
    assert solutions(f"{flags} -amo-detect") == solutions("") != []
    Path("m.eprime").write_text(MODEL)
    finished = run_eprime("m.eprime", "-sat", "-O0", "--stats", *flags.split())
    for rule in ("GpwPb", "SwcPb", "LadderAmo", "MddTable"):
        assert f"{rule} fired" in finished.out + finished.err


@pytest.mark.parametrize(
    ("chosen", "cause"), [('"gpx"', "no pb encoding 'gpx'"), ("3", "by its name, not 3")]
)
def test_a_bad_choice_is_refused_at_its_constraint(tmp_path, chosen, cause):
    with pytest.raises(eprime.EprimeError, match=f":2:.*{cause}"):
        solutions(write_plugin(tmp_path, chosen))

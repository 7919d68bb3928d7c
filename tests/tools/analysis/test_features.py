"""`--features` and `eprime.features`."""

import json
import re
from pathlib import Path

import eprime

MODEL = """
find x, y, z : int(1..4)
find w : int(1, 5)
find p, q, spare : bool
maximising x + y
such that allDiff([x, y, z]), p \\/ allDiff([x, w]), 2 * p + 3 * q + (z = 2) <= 4, x + y != z
"""


def test_features_of_a_known_instance():
    expected = {
        **{"variables": 7, "boolean_variables": 3, "domains_with_holes": 1},
        **{"search_space_bits": 10, "constraints": 4, "ops_alldiff": 1, "disequalities": 2},
        **{"pseudo_boolean_sums": 1, "sum_largest_weight_max": 3, "arity_max": 3},
        **{"components": 2, "largest_component": 6, "unconstrained_variables": 1},
        **{"neighbours_max": 4, "maximises": 1, "objective_variables": 2, "objective_range": 6},
    }
    features = eprime.features(MODEL)
    assert {name: features[name] for name in expected} == expected


def test_flags_do_not_change_them(run_eprime):
    Path("m.eprime").write_text(MODEL)
    for flags in (["-sat", "-O3", "--solve"], ["-minion", "-O0"], ["--check-only"]):
        assert run_eprime("m.eprime", *flags, "--features", "f.json").status == 0
        document = json.loads(Path("f.json").read_text())
        assert (document["version"], document["features"]) == (1, eprime.features(MODEL))
        Path("f.json").unlink()
    assert "input file" in run_eprime("m.eprime", "--features", "m.eprime").err


def test_every_instance_has_the_documented_features():
    page = (Path(__file__).parents[3] / "docs/guide/batch.md").read_text(encoding="utf-8")
    page = page.partition("## Instance features")[2]
    documented = {
        name.replace("*", suffix)
        for cell in re.findall(r"(?m)^\| (`[^|]*)", page)
        for name in re.findall(r"`(.*?)`", cell)
        for suffix in ("min", "mean", "max", "sd")
    }
    assert documented == set(eprime.features(MODEL)) == set(eprime.features("such that false"))

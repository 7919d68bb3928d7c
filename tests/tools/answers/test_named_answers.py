"""Answers of a model with names and decimals."""

import csv
import json
from decimal import Decimal
from pathlib import Path

import pytest

import eprime

MODEL = """given WHO new type enum
letting DAY be new type enum {Monday, Tuesday, Wednesday, Thursday}
letting SHIFT be new type enum {Off, Early}
find shift : matrix indexed by [WHO, DAY] of SHIFT
letting pay be [sum d : DAY . 7.25 * (shift[w, d] = Early) | w : WHO; WHO]
maximising sum(pay)
such that forAll w : WHO . shift[w, Tuesday] = Off"""
SOLVE = ("m.eprime", "d.json", "--solve", "-sat", "--show", "pay")


@pytest.fixture
def solve(run_eprime):
    def run(names, *words):
        Path("m.eprime").write_text(MODEL)
        Path("d.json").write_text(json.dumps({"WHO": names}))
        return run_eprime(*SOLVE, *words).out

    return run


def test_a_grid_is_split_to_fit_and_wide_letters_stay_in_line(solve, monkeypatch):
    monkeypatch.setenv("COLUMNS", "30")
    assert solve(["Ann Lee", "李明"]).startswith(
        "shift =\n"
        "           Monday  Tuesday\n"
        "  Ann Lee  Early   Off\n"
        "  李明     Early   Off\n"
        "\n"
        "           Wednesday  Thursday\n"
        "  Ann Lee  Early      Early\n"
        "  李明     Early      Early\n"
        "pay =\n"
        "  Ann Lee  21.75\n"
    )
    lines = solve(["A" * 40 + "1", "A" * 40 + "2"]).splitlines()
    assert max(map(len, lines)) <= 30 and "A1 " in lines[2] and "A2 " in lines[3]


def test_names_stay_text_in_a_spreadsheet_and_on_a_page(solve):
    risky = ["=1+<b>", "@x", "-2", "007", "1/2", "SEPT2", "1e5", "TRUE"]
    plain = ['Lee, "Ann"', "Room 7", "May", "Zoë"]
    solve(risky + plain, "--tables", "out", "--html", "p.html")
    with open("out/pay.csv", encoding="utf-8-sig", newline="") as file:
        header, *rows = csv.reader(file)
    assert header == ["WHO", "pay"]
    assert rows == [[name, "21.75"] for name in [f"'{name}" for name in risky] + plain]
    page = Path("p.html").read_text()
    assert "=1+&lt;b&gt;" in page and "<b>" not in page and "<dd>261</dd>" in page


@pytest.mark.needs("pandas")
def test_pandas_has_the_names_and_exact_decimals():
    data = {"WHO": ["Bo", "Al"]}
    result = eprime.solve(MODEL, data, show="pay", sat=True)
    shift, pay = result.to_pandas("shift"), result.to_pandas("pay")
    assert (shift.index.name, shift.columns.name) == ("WHO", "DAY")
    assert shift.loc["Al", "Tuesday"] == "Off" and pay["Bo"] == Decimal("21.75")
    again = eprime.solve(MODEL, data, hint={"shift": shift.iloc[::-1, ::-1]}, sat=True)
    assert (again.solver, again.bound) == ("the hint", Decimal("43.5"))

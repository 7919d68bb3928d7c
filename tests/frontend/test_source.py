"""Files as people save them."""

import codecs

import pytest

from eprime_dialects.support.errors import LimitError, UsageError
from eprime_frontend.source import read_source, source_from_text

CLEAN = "language ESSENCE' 1.0\n$ caf\u00e9\nfind x : int(-1..1)\nsuch that allDiff([x, 0])\n"

SAVED = {
    "utf-8 with a mark": CLEAN.encode("utf-8-sig"),
    "utf-16": CLEAN.encode("utf-16"),
    "utf-16, big-endian": codecs.BOM_UTF16_BE + CLEAN.encode("utf-16-be"),
    "utf-16 with no mark": CLEAN.encode("utf-16-le"),
    "utf-16, big-endian with no mark": CLEAN.encode("utf-16-be"),
    "utf-32": CLEAN.encode("utf-32"),
    "windows-1252": CLEAN.replace("'", "\u2019").encode("cp1252"),
    "dos": CLEAN.replace("\n", "\r\n").encode() + b"\x1a",
    "old mac": CLEAN.replace("\n", "\r").encode(),
    "pdf": CLEAN.replace("-", "\u2212")
    .replace(" ", "\u00a0")
    .replace("fi", "\ufb01")
    .replace("ff", "\ufb00")
    .encode(),
}


@pytest.mark.parametrize("way", SAVED)
def test_a_saved_file_reads_as_the_clean_one(way, tmp_path):
    (tmp_path / "m.eprime").write_bytes(SAVED[way])
    assert read_source(tmp_path / "m.eprime").text == CLEAN


def test_text_from_python_can_always_be_printed():
    assert source_from_text("a\ud800b", "m").text == "a?b"


def test_unreadable_files_are_refused(tmp_path):
    with pytest.raises(UsageError, match="File not found"):
        read_source(tmp_path / "absent.eprime")
    with pytest.raises(UsageError, match="Cannot read"):
        read_source(tmp_path)


def test_a_missing_file_is_shown_one_with_a_like_name(tmp_path):
    (tmp_path / "queens.param").touch()
    with pytest.raises(UsageError) as caught:
        read_source(tmp_path / "queen.param")
    assert caught.value.diagnostic.hint == f"did you mean {tmp_path / 'queens.param'}?"


def test_the_size_of_a_file_is_limited(tmp_path):
    (tmp_path / "m.eprime").write_text("x" * 11)
    assert read_source(tmp_path / "m.eprime", 11).text == "x" * 11
    with pytest.raises(LimitError, match="larger than 10 bytes"):
        read_source(tmp_path / "m.eprime", 10)

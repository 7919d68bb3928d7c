"""The cache of the parser's tables: quick when it can be, and never trusted blindly."""

import os
import pickle
import zlib
from concurrent.futures import ThreadPoolExecutor

import lark
import pytest

from eprime_frontend.parsing.tables import cached_parser

GRAMMAR = 'start: "a"'


def parses(folders, grammar=GRAMMAR, text="a"):
    return cached_parser(grammar, list(map(str, folders))).parse(text).children == [text]


class Payload:
    """Loading its pickle makes a folder."""

    def __init__(self, path):
        self.path = path

    def __reduce__(self):
        return os.mkdir, (str(self.path),)


@pytest.fixture
def planted(tmp_path):
    """A cache file with a valid checksum, which makes the folder `ran` if it is loaded."""
    assert parses([tmp_path])
    [path] = tmp_path.iterdir()
    content = pickle.dumps(Payload(tmp_path / "ran"))
    path.write_bytes(zlib.crc32(content).to_bytes(4) + content)
    return path


def test_the_tables_are_built_once_for_each_grammar(tmp_path, monkeypatch):
    assert parses([tmp_path]) and parses([tmp_path], 'start: "b"', "b")
    monkeypatch.delattr(lark.Lark, "__init__")
    assert parses([tmp_path]) and parses([tmp_path], 'start: "b"', "b")


def test_a_folder_that_cannot_be_written_is_passed_over(tmp_path):
    (tmp_path / "file").touch()
    assert parses([tmp_path / "file" / "cache"])
    assert parses([tmp_path / "file" / "cache", tmp_path / "home"])
    assert len(list((tmp_path / "home").iterdir())) == 1


def test_a_damaged_file_is_replaced(tmp_path):
    assert parses([tmp_path])
    [path] = tmp_path.iterdir()
    path.write_bytes(path.read_bytes()[:100])
    assert parses([tmp_path])
    assert path.stat().st_size > 100


def test_runs_at_the_same_time_leave_one_whole_file(tmp_path):
    with ThreadPoolExecutor(8) as pool:
        assert all(pool.map(lambda _: parses([tmp_path]), range(16)))
    assert len(list(tmp_path.iterdir())) == 1


def test_our_own_file_is_loaded(planted):
    assert parses([planted.parent])
    assert (planted.parent / "ran").exists()


@pytest.mark.parametrize("flaw", ["writable", "link", "owner"])
def test_a_file_that_another_user_could_have_written_is_not_loaded(flaw, planted):
    if flaw == "writable":
        planted.chmod(0o666)
    elif flaw == "link":
        planted.symlink_to(planted.rename(planted.with_name("elsewhere")))
    elif os.geteuid():
        pytest.skip("only root can give a file to another user")
    else:
        os.chown(planted, 54321, -1)
    assert parses([planted.parent])
    assert not (planted.parent / "ran").exists()

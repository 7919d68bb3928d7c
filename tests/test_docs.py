"""Runs the examples in the README and the manual, page by page, beside a copy of examples/.

| Block | What happens |
|---|---|
| `console` | Each `$ ` line runs in bash and must succeed. The lines after it, if any, are its output |
| `pycon` | Runs as a doctest |
| `python` | Runs. The `python` and `pycon` blocks of a page share their variables |
| `eprime` | Must pass `--check-only`, if it starts with `language` |
| any other, such as `sh` or `text` | Is not run |

A block holds only what a reader types or sees. What the test needs goes in comments before it.

| Comment | Effect |
|---|---|
| `<!-- file: NAME -->` | Saves the block under that name |
| `<!-- needs: A B -->`, `<!-- not run -->` | Skips it without those programs or packages; always |
| `<!-- fails -->` | The last command must fail |
| `<!-- excerpt -->` | The output may have more lines before, between and after those shown |
| `<!-- varies: REGEX -->` | What matches may differ from what is shown. So may `ALWAYS_VARIES` |
"""  # noqa: E501

import doctest
import importlib.util
import re
import shutil
import subprocess
from pathlib import Path

import pytest

from eprime.options.flags import FLAGS

ROOT = Path(__file__).parent.parent
MANUAL = sorted(str(path.relative_to(ROOT)) for path in ROOT.glob("docs/**/*.md"))
PAGES = ["README.md", "CONTRIBUTING.md", *MANUAL]
BLOCK = re.compile(r"(?ms)((?:^<!--[^\n]*-->\n+)*)^```(\w*)[^\n]*\n(.*?)^```$")
NOTE = re.compile(r"<!-- (file|needs|not run|fails|excerpt|varies):? *(.*?) *-->")
ALWAYS_VARIES = r"(?<=^Time: ).+|(?<=^Solver: )-.+"


def is_installed(name):
    return shutil.which(name) or (name.isidentifier() and importlib.util.find_spec(name))


def steady_lines(text, notes):
    varies = ALWAYS_VARIES + (f"|{notes['varies']}" if "varies" in notes else "")
    return [re.sub(varies, "*", line.rstrip()) for line in text.strip("\n").splitlines()]


def run_session(text, notes):
    entries = re.split(r"(?m)^\$ ", text.replace("\\\n", ""))[1:]
    for number, entry in enumerate(entries, 1):
        command, _, expected = entry.partition("\n")
        done = subprocess.run(
            ["bash", "-c", command],
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
            timeout=300,
        )
        transcript = f"$ {command}\n{done.stdout}"
        assert (done.returncode != 0) == ("fails" in notes and number == len(entries)), transcript
        shown, printed = steady_lines(expected, notes), steady_lines(done.stdout, notes)
        if "excerpt" in notes:
            remaining = iter(printed)
            assert all(line in remaining for line in shown), transcript
        elif shown:
            assert shown == printed, transcript


def run_doctest(text, variables, page):
    test = doctest.DocTestParser().get_doctest(text, variables, page, page, 0)
    report = []
    runner = doctest.DocTestRunner(verbose=False)
    runner.run(test, out=report.append, clear_globs=False)
    variables.update(test.globs)
    assert not report, "".join(report)


def marked(page):
    return pytest.param(page, marks=pytest.mark.installed) if "a-study" in page else page


@pytest.mark.parametrize("page", [marked(page) for page in PAGES])
def test_the_examples_of_a_page_run(page, tmp_path, run_eprime):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    variables = {"__name__": "__main__"}
    absent = []
    for comments, kind, text in BLOCK.findall((ROOT / page).read_text(encoding="utf-8")):
        notes = dict(NOTE.findall(comments))
        if missing := [name for name in notes.get("needs", "").split() if not is_installed(name)]:
            absent += missing
        elif "not run" in notes:
            continue
        elif "file" in notes:
            Path(notes["file"]).write_text(text, encoding="utf-8")
        elif kind == "console":
            run_session(text, notes)
        elif kind == "pycon":
            run_doctest(text, variables, page)
        elif kind == "python":
            exec(compile(text, page, "exec"), variables)
        elif kind == "eprime" and text.startswith("language"):
            Path("block.eprime").write_text(text, encoding="utf-8")
            checked = run_eprime("block.eprime", "--check-only")
            assert checked.status == 0, checked.err
    if absent:
        pytest.skip(f"all ran but the blocks that need {', '.join(absent)}")


@pytest.mark.parametrize("page", PAGES)
def test_the_links_of_a_page_lead_somewhere(page):
    prose = re.sub(r"`[^`\n]*`", "", BLOCK.sub("", (ROOT / page).read_text(encoding="utf-8")))
    targets = re.findall(r"\]\((?!https?:)([^)#]+)[^)]*\)", prose)
    assert [target for target in targets if not ((ROOT / page).parent / target).exists()] == []


def test_the_index_lists_every_page():
    index = (ROOT / "docs/index.md").read_text(encoding="utf-8")
    pages = [page.removeprefix("docs/") for page in MANUAL]
    assert [page for page in pages if f"]({page})" not in index] == ["index.md"]


def test_every_flag_is_documented():
    text = "".join((ROOT / page).read_text(encoding="utf-8") for page in PAGES)
    named = set(re.findall(r"(?<![\w-])--?[\w-]+", text))
    families = ("-sat-amo-", "-sat-pb-", "-sat-sum-")
    flags = [flag.name for flag in FLAGS.values() if not flag.name.startswith(families)]
    assert [name for name in flags if name not in named] == []

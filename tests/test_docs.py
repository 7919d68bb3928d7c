"""Runs the examples in README.md and docs/*.md, page by page, beside a copy of examples/.

| Block | What happens |
|---|---|
| `console` | Each `$ ` line runs in bash and must succeed (`$ ! cmd` must fail). The lines after it, if any, are its output; `...` matches anything |
| `pycon` | Runs as a doctest |
| `python` | Runs. The `python` and `pycon` blocks of a page share their variables |
| `eprime` | Must pass `--check-only`, if it starts with `language` |
| any other, such as `sh` or `text` | Is not run |

Comments on the lines before a block change that: `<!-- file: NAME -->` saves it under that name,
`<!-- needs: A B -->` skips it without those programs or packages, and `<!-- not run -->` always.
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
PAGES = ["README.md", *sorted(str(path.relative_to(ROOT)) for path in ROOT.glob("docs/**/*.md"))]
BLOCK = re.compile(r"(?ms)((?:^<!--[^\n]*-->\n+)*)^```(\w*)[^\n]*\n(.*?)^```$")


def is_installed(name):
    return shutil.which(name) or (name.isidentifier() and importlib.util.find_spec(name))


def run_session(text):
    for entry in re.split(r"(?m)^\$ ", text.replace("\\\n", ""))[1:]:
        command, _, expected = entry.partition("\n")
        done = subprocess.run(
            ["bash", "-c", command],
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
            timeout=300,
        )
        assert done.returncode == 0, f"$ {command}\n{done.stdout}"
        pattern = ".*".join(map(re.escape, re.split(r"(?m)^\.\.\.\n?|\.\.\.", expected.strip())))
        actual = re.sub(r"(?m) +$", "", done.stdout)
        matches = re.fullmatch(rf"\s*{pattern}\s*", actual, re.DOTALL)
        assert matches or not expected.strip(), f"$ {command}\n{done.stdout}"


def run_doctest(text, variables, page):
    test = doctest.DocTestParser().get_doctest(text, variables, page, page, 0)
    report = []
    runner = doctest.DocTestRunner(verbose=False, optionflags=doctest.ELLIPSIS)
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
        notes = dict(re.findall(r"<!-- (file|needs|not run):? *(.*?) *-->", comments))
        if missing := [name for name in notes.get("needs", "").split() if not is_installed(name)]:
            absent += missing
        elif "not run" in notes:
            continue
        elif "file" in notes:
            Path(notes["file"]).write_text(text, encoding="utf-8")
        elif kind == "console":
            run_session(text)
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


def test_every_flag_is_documented():
    text = "".join((ROOT / page).read_text(encoding="utf-8") for page in PAGES)
    named = set(re.findall(r"(?<![\w-])--?[\w-]+", text))
    families = ("-sat-amo-", "-sat-pb-", "-sat-sum-")
    flags = [flag.name for flag in FLAGS.values() if not flag.name.startswith(families)]
    assert [name for name in flags if name not in named] == []

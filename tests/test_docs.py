"""Every netbrace command and Python example in the docs runs, and prints what the docs show."""

import re
import shlex
import shutil
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(page):
    return re.findall(
        r"^```(sh|python|text)\n(.*?)^```", page.read_text(), re.MULTILINE | re.DOTALL
    )


@pytest.mark.parametrize("page", list(filter(blocks, PAGES)), ids=lambda page: page.name)
def test_examples(page, cli, capsys):
    shutil.copytree(ROOT / "examples", "examples")
    printed, names = "", {}
    for kind, code in blocks(page):
        if kind == "text":
            for line in code.splitlines():
                assert line in printed
            continue
        printed = ""
        if kind == "python":
            exec(code, names)
            printed = capsys.readouterr().out
        for line in re.findall(r"^netbrace (.*)", code.replace("\\\n", " "), re.MULTILINE):
            status, out, err = cli(*shlex.split(line, comments=True))
            assert status == int((re.findall(r"# exit (\d)", line) or [0])[0]), err
            printed += err + out


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    targets = re.findall(r"\]\((?!https?:)([^)#]+)", page.read_text())
    assert [target for target in targets if not (page.parent / target).exists()] == []

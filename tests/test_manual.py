"""The manual's code runs, and its tutorials print what they show."""

import re
import shlex
from pathlib import Path

import numpy as np
import pytest

from anisotropy.cli import main

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
BLOCK = re.compile(r"(?:Save this as `(\S+)`:\n\n)?```(\w+)\n(.*?)```", re.DOTALL)
NUMBER = re.compile(r"-?\d+\.?\d*")


def blocks(page):
    return BLOCK.findall(page.read_text(encoding="utf-8"))


def is_alike(shown, printed):
    """The last digit of a number may differ from one processor to another."""
    if NUMBER.sub("#", shown).split() != NUMBER.sub("#", printed).split():
        return False
    digits = NUMBER.findall(shown)
    steps = [1.5 * 10.0 ** -len(each.partition(".")[2]) for each in digits]
    misses = np.array(digits, float) - np.array(NUMBER.findall(printed), float)
    return (abs(misses) < np.maximum(steps, 1e-3 * abs(np.array(digits, float)))).all()


@pytest.mark.parametrize(
    "page",
    [page for page in PAGES if any(kind == "python" for _, kind, _ in blocks(page))],
    ids=lambda page: page.name,
)
def test_the_python_of_a_page_runs(page, capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    names = {}
    for _, kind, code in blocks(page):
        if kind == "python":
            exec(code, names)
    assert capsys.readouterr().out or "figure" in names


@pytest.mark.parametrize("page", sorted(ROOT.glob("docs/tutorials/*.md")), ids=lambda p: p.stem)
def test_a_tutorial_prints_what_it_shows(page, capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    # Other tests look at the figures, which take most of the time.
    monkeypatch.setattr("anisotropy.io._output.folder.Folder.draw", lambda *_: None)
    printed = []
    for name, kind, text in blocks(page):
        if name:
            Path(name).write_text(text, encoding="utf-8")
        elif kind == "text":
            for line in text.splitlines():
                assert any(is_alike(line, each) for each in printed), "\n".join([line, *printed])
        else:
            if kind == "python":
                exec(text, {})
            else:
                with pytest.raises(SystemExit, match=r"^0$"):
                    main(shlex.split(text)[1:])
            printed = "".join(capsys.readouterr()).splitlines()
    assert printed

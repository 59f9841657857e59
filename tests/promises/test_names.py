"""Every public name, signature, flag and column is as `released.txt` lists it.

A release may add to that list, and never removes or changes what is in it. To write it anew after
adding something, set ANISOTROPY_ACCEPT_NAMES=1, and check that the diff only adds.
"""

import dataclasses
import inspect
import os
from pathlib import Path

import pytest
import typer.main

import anisotropy as an
import cases
from anisotropy._result import Result
from anisotropy.cli._app import app
from anisotropy.examples import NAMES
from calls import calls, public

RELEASED = Path(__file__).with_name("released.txt")
COMMANDS = typer.main.get_command(app).commands


def signature(function):
    whole = inspect.signature(function)
    bare = [each.replace(annotation=each.empty) for each in whole.parameters.values()]
    return str(whole.replace(parameters=bare, return_annotation=whole.empty))


def library():
    yield from (name for name in an.__all__ if name[0].isupper())
    for name, value in public():
        if isinstance(value, type) and issubclass(value, Result):
            fields = (field.name for field in dataclasses.fields(value) if field.name[0] != "_")
            yield f"{name}: {' '.join(fields)}"
        else:
            yield name + (signature(value) if callable(value) else "")


def flags():
    for command, parser in COMMANDS.items():
        for each in parser.params:
            spellings = " ".join([*each.opts, *each.secondary_opts])
            count = f" takes {each.nargs}" * (each.nargs != 1) + " repeats" * each.multiple
            yield f"{command} {spellings}{count} = {'required' if each.required else each.default}"
    yield f"example: {' '.join(NAMES)}"


def columns(outputs):
    for command in cases.COMMANDS:
        for path in sorted(outputs(command).glob("*.csv")):
            yield f"{command}/{path.name}: {path.read_text().splitlines()[0]}"
    for name, (function, arguments) in calls().items():
        if isinstance(found := function(**arguments), Result):
            yield f"{name}().to_frame(): {','.join(found.to_frame().columns)}"


def test_nothing_released_is_removed_or_changed(outputs):
    now = [*library(), *flags(), *columns(outputs)]
    if os.environ.get("ANISOTROPY_ACCEPT_NAMES"):
        RELEASED.write_text("\n".join(now) + "\n", encoding="utf-8")
    assert now == RELEASED.read_text(encoding="utf-8").splitlines()


@pytest.mark.parametrize("option", ["out", "figures", "workers", "host", "level", "record_figures"])
def test_a_shared_option_is_the_same_in_every_command(option):
    found = [p for name in cases.COMMANDS for p in COMMANDS[name].params if p.name == option]
    assert len(found) > 1
    assert len({(p.help, p.default, p.metavar, *p.opts) for p in found}) == 1


def test_a_shared_argument_is_the_same_in_every_function():
    usual = {"workers": 1, "level": 0.95, "coupling": "physical", "signed": False, "fill": "dry"}
    usual |= {"angle_step": 1, "neighbours": 0, "vp_vs": 3**0.5, "title": "", "grades": "AB"}
    # A job's defaults are its command's.
    for name, value in (each for each in public() if not each[0].startswith("jobs.")):
        if callable(value) and not (isinstance(value, type) and issubclass(value, Result)):
            for each in inspect.signature(value).parameters.values():
                if each.name in usual:
                    assert (each.default, each.kind) == (usual[each.name], each.KEYWORD_ONLY), name


def test_everything_public_is_documented():
    assert [name for name, value in public() if not inspect.getdoc(value)] == []
    assert [p.name for parser in COMMANDS.values() for p in parser.params if not p.help] == []

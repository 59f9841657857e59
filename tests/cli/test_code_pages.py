"""The help prints on a console that lacks Unicode."""

import contextlib
import io

import pytest

import cases
from anisotropy.cli import main


@pytest.mark.parametrize("command", ["", "example", *cases.COMMANDS])
@pytest.mark.parametrize("page", ["cp1252", "cp437", "cp932"])
def test_help_prints_on_the_code_pages_of_windows(command, page):
    written = io.BytesIO()
    console = io.TextIOWrapper(written, page, write_through=True)
    with contextlib.redirect_stdout(console), pytest.raises(SystemExit):
        main([*command.split(), "--help"])
    assert b"Usage" in written.getvalue()

"""The help prints on a console that lacks Unicode."""

import contextlib
import io

import pytest

import cases
from anisotropy.cli import main


@pytest.mark.parametrize("command", ["", "example", *cases.COMMANDS])
def test_help_fits_the_western_code_page_of_windows(command):
    written = io.BytesIO()
    console = io.TextIOWrapper(written, "cp1252", write_through=True)
    with contextlib.redirect_stdout(console), pytest.raises(SystemExit):
        main([*command.split(), "--help"])
    assert b"Usage" in written.getvalue()

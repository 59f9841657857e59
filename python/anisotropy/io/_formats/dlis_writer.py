"""DLIS files of synthetic wells."""

from collections.abc import Mapping
from pathlib import Path
from unittest import mock

from ..._arguments import Array
from ..._extras import require


def write_dlis(
    path: Path, depths: Array, channels: Mapping[str, Array], depth_unit: str = "m"
) -> None:
    """For synthetic wells. Each channel has a row for each depth."""
    writer = require("dliswriter", "formats")
    file = writer.DLISFile()
    logical = file.add_logical_file()
    logical.add_origin("SYNTHETIC")
    made = [logical.add_channel("TDEP", data=depths, units=depth_unit)]
    made += [
        logical.add_channel(name, data=data.reshape(len(data), -1) if data.ndim > 1 else data)
        for name, data in channels.items()
    ]
    logical.add_frame("MAIN", channels=made, index_type="BOREHOLE-DEPTH")
    # dliswriter has no option against its progress bar, and a library must not print.
    with mock.patch("dliswriter.file.writer.progressbar", lambda items, **_: items):
        file.write(path, output_chunk_size=2**22)

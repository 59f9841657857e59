"""Rocks and ray models in TOML files."""

import dataclasses
import json
import os
import zipfile
import zlib
from pathlib import Path
from typing import Any

import numpy as np

from ... import cracks, rays
from ..._arguments import choice, finite, number
from ..._errors import InputError
from ...geometry import line, pole
from ...medium import Medium
from ...rays._grid import MAX_NODES
from ...rays._layer_parameters import rock_values
from ...rays._profiles import Uniform
from ...rays._zone_parameters import values_of
from ...reflection._liquid import Liquid
from .._formats.text import checked_path
from .._formats.toml import FORMAT_VERSION, Section, load

PROFILES = {
    "uniform": Uniform,
    "gaussian": rays.Gaussian,
    "linear": rays.Linear,
    "power_law": rays.PowerLaw,
    "composite": rays.Composite,
    "table": rays.Tabulated,
}
# The unit that ends a parameter's key.
UNITS = dict.fromkeys(
    ["width", "hanging_edge", "foot_edge", "rounding", "distances", "offset"], "_m"
)
UNITS |= dict.fromkeys(["hanging_gradient", "foot_gradient"], "_per_m")
UNITS |= {"vp": "_m_s", "vs": "_m_s", "dip": "_deg", "dip_direction": "_deg"}
UNITS |= {"axis_trend": "_deg", "axis_plunge": "_deg", "top": "_m", "gradient": "_per_s"}


def _plane(section: Section) -> Any:
    return pole(*(number(key, section.take(key)) for key in ("dip_direction_deg", "dip_deg")))


def _rock(section: Section) -> Medium:
    density = section.take("density_kg_m3")
    if "stiffness_gpa" in section:
        return Medium(1e9 * finite("stiffness_gpa", section.take("stiffness_gpa")), density)
    thomsen = {name: section.take(name, 0) for name in ("epsilon", "delta", "gamma")}
    axis = line(
        *(
            number(k, section.take(k, d))
            for k, d in (("axis_trend_deg", 0), ("axis_plunge_deg", 90))
        )
    )
    rock = Medium.from_thomsen(
        section.take("vp_m_s"), section.take("vs_m_s"), density, **thomsen, axis=axis
    )

    def cracked(own: Section) -> Medium:
        usual = "kachanov" if any(thomsen.values()) else "hudson"
        choice("model", model := own.take("model", usual), ("hudson", "kachanov"))
        options = {"normal": _plane(own), "fill": own.take("fill", "dry")}
        options |= {"order": own.take("order", 1)} if model == "hudson" else {}
        return getattr(cracks, model)(rock, own.take("crack_density"), **options)

    return section.read("cracks", cracked) if "cracks" in section else rock


def _side(section: Section) -> Medium | Liquid:
    if section.take_if("vs_m_s", 0):
        return Liquid(section.take("vp_m_s"), section.take("density_kg_m3"))
    return _rock(section)


def read_rocks(path: "str | os.PathLike[str]") -> tuple[Medium | Liquid, Medium | Liquid]:
    """Read the two rocks of an interface, as ``anisotropy reflect`` does.

    Parameters
    ----------
    path : path
        A TOML file.

    Returns
    -------
    upper, lower : Medium or reflection.Liquid
        A rock whose ``vs_m_s`` is zero is a liquid.
    """
    return load(
        checked_path("path", path), lambda top: (top.read("upper", _side), top.read("lower", _side))
    )


def _zone_cracks(section: Section) -> dict[str, Any]:
    choice("profile", name := section.take("profile"), PROFILES)
    fields = dataclasses.fields(PROFILES[name])
    profile = PROFILES[name](
        **{f.name: section.take(f.name + UNITS.get(f.name, ""), f.default) for f in fields}
    )
    choice("aligned", aligned := section.take("aligned", True), (True, False))
    return {
        "crack_density": profile,
        "fill": section.take("fill", "dry"),
        "order": section.take("order", 1),
        "aligned": aligned,
    }


def _grid(section: Section, folder: Path) -> rays.Grid:
    path = folder / str(section.take("file"))
    names = {"vp_m_s": "vp", "vs_m_s": "vs"} | {n: n for n in ("epsilon", "delta", "gamma", "axis")}
    try:
        with zipfile.ZipFile(path) as archive:
            if sum(entry.file_size for entry in archive.infolist()) > 8 * 9 * MAX_NODES:
                raise InputError(f"{path} unpacks to more than a grid of {MAX_NODES:,} nodes")
        with np.load(path) as stored:
            arrays = {
                names[key]: stored[key] for key in dict.fromkeys(["vp_m_s", "vs_m_s", *stored])
            }
    except InputError:
        raise
    except (
        KeyError,
        OSError,
        ValueError,
        TypeError,
        EOFError,
        zipfile.BadZipFile,
        zlib.error,
    ) as error:
        raise InputError(f"{path} must be an npz file of {', '.join(names)}: {error}") from None
    place = {"origin": section.take("origin_m"), "spacing": section.take("spacing_m")}
    return rays.Grid(**arrays, **place, azimuth=section.take("azimuth_deg", 0))


def _layer(section: Section) -> tuple[Medium, float, float]:
    top = number("top_m", section.take("top_m"))
    return _rock(section), top, number("gradient_per_s", section.take("gradient_per_s", 0))


def read_model(
    path: "str | os.PathLike[str]",
) -> "Medium | rays.Layers | rays.FaultZone | rays.Grid":
    """Read a model for travel times, as ``anisotropy rays`` does.

    Parameters
    ----------
    path : path
        A TOML file.

    Returns
    -------
    Medium, rays.Layers, rays.FaultZone or rays.Grid
    """
    file = checked_path("path", path)

    def model(top: Section) -> Any:
        if "grid" in top:
            return top.read("grid", lambda section: _grid(section, file.parent))
        if "layers" in top:
            media, tops, gradients = zip(*top.read_each("layers", _layer), strict=True)
            return rays.Layers(media, tops, gradients=gradients)
        host = top.read("host", _rock)
        if "fault" not in top:
            return host
        place = top.read(
            "fault", lambda own: {"normal": _plane(own), "origin": own.take("origin_m")}
        )
        return rays.FaultZone(host, **place, **top.read("cracks", _zone_cracks))

    return load(file, model)


def _rock_keys(rock: Medium) -> dict[str, Any]:
    """What is isotropic, or upright, is left to the defaults."""
    values = rock_values(rock)
    keys = {"vp": values["vp"], "vs": values["vs"], "density_kg_m3": rock.density}
    keys |= {name: values[name] for name in ("epsilon", "delta", "gamma") if values[name]}
    if values["axis_plunge"] < 90 - 1e-9:
        keys |= {name: values[name] for name in ("axis_trend", "axis_plunge")}
    return keys


def _zone_tables(zone: rays.FaultZone) -> list[tuple[str, dict[str, Any]]]:
    values = values_of(zone)
    kind = next(name for name, each in PROFILES.items() if type(zone.crack_density) is each)
    host = {"vp": values["vp"], "vs": values["vs"], "density_kg_m3": zone.host.density}
    fault = {name: values[name] for name in ("dip_direction", "dip")}
    cracks = {"profile": kind, **vars(zone.crack_density)}
    cracks |= {"fill": zone.fill, "order": zone.order, "aligned": zone.aligned}
    return [
        ("host", host),
        ("fault", fault | {"origin_m": zone.origin.tolist()}),
        ("cracks", cracks),
    ]


def model_text(model: Medium | rays.Layers | rays.FaultZone) -> str:
    """The file that `read_model` reads."""
    if isinstance(model, rays.FaultZone):
        tables = _zone_tables(model)
    elif isinstance(model, Medium):
        tables = [("host", _rock_keys(model))]
    else:
        tables = [
            ("[layers]", {"top": top} | _rock_keys(rock) | ({"gradient": rate} if rate else {}))
            for rock, top, rate in zip(model.media, model.tops, model.gradients, strict=True)
        ]
    lines = [f"format_version = {FORMAT_VERSION}"]
    for name, table in tables:
        lines += ["", f"[{name}]"]
        for key, value in table.items():
            rounded = float(f"{value:.12g}") if isinstance(value, float) else value
            lines.append(f"{key}{UNITS.get(key, '')} = {json.dumps(rounded)}")
    return "\n".join(lines) + "\n"

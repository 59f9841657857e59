"""Draws the pictures of docs/images again: the angles of each method, and four results."""

import subprocess
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import Any

import matplotlib
import numpy as np
from matplotlib.figure import Figure
from PIL import Image

from anisotropy.plot._canvas import BLUE, GREY, ORANGE

IMAGES = Path(__file__).with_name("images")
# The example that draws each picture, and its figure.
RESULTS = {
    "earthquake": ("earthquake", "records/*.png"),
    "borehole": ("safod", "verdicts.png"),
    "reflection": ("reflection", "line.png"),
    "fabric": ("tcdp", "cracks.png"),
}


def toward(angle: Any, length: float = 1) -> Any:
    """A step on the page, at an angle clockwise from its top."""
    return length * np.array([np.sin(np.radians(angle)), np.cos(np.radians(angle))])


class Sketch:
    """One panel. Angles run clockwise from the top of the page."""

    def __init__(self, axes: Any, title: str) -> None:
        self.axes = axes
        axes.set(xlim=(-1.5, 1.5), ylim=(-1.3, 1.3), aspect="equal")
        axes.set_title(title, fontsize="medium")
        axes.set_axis_off()

    def text(self, place: Any, words: str, color: str = "black") -> None:
        self.axes.text(*place, words, color=color, ha="center", va="center")

    def line(self, start: Any, end: Any, color: str = GREY, style: str = "-") -> None:
        self.axes.plot(*np.transpose([start, end]), color=color, ls=style, lw=1.2)

    def arrow(
        self, angle: float, name: str, color: str = GREY, at: Any = (0, 0), length: float = 0.9
    ) -> None:
        style = {"arrowstyle": "-|>", "color": color, "shrinkA": 0, "lw": 1.4}
        self.axes.annotate("", at + toward(angle, length), at, arrowprops=style)
        clear = toward(angle) * [0.08 + 0.04 * len(name), 0.12]
        self.text(at + toward(angle, length) + clear, name, color)

    def arc(self, start: float, end: float, name: str, radius: float, at: Any = (0, 0)) -> None:
        points = toward(np.linspace(start, end, 20), radius).T + at
        self.axes.plot(*points.T, color="black", lw=0.8)
        middle = toward((start + end) / 2)
        self.text(at + middle * radius + middle * [0.07 + 0.04 * len(name), 0.12], name)


Panels = Callable[[str], Sketch]


def frame(panel: Panels) -> None:
    above = panel("From above")
    above.arrow(0, "north, x")
    above.arrow(130, "down-dip", ORANGE)
    above.line(toward(40), toward(220), BLUE)
    above.text(toward(220, 1.15), "strike", BLUE)
    above.arc(0, 130, "dip direction", 0.35)
    side = panel("A plane, seen along its strike")
    side.line((0, 0), (1.2, 0), style=":")
    side.line(toward(130), toward(310), BLUE)
    side.arrow(40, "pole", ORANGE)
    side.arc(90, 130, "dip", 0.5)
    line = panel("A line, in the plane of its trend")
    line.line((-0.7, 0.5), (1.2, 0.5), style=":")
    line.arrow(180, "down, z", at=(-0.7, 0.5))
    line.arrow(130, "line", BLUE, (-0.7, 0.5), 1.6)
    line.arc(90, 130, "plunge", 0.7, (-0.7, 0.5))


def splitting(panel: Panels) -> None:
    above = panel("From above")
    above.arrow(0, "north")
    above.arrow(35, "fast", BLUE)
    above.arrow(125, "slow, δt later", ORANGE)
    above.arrow(80, "polarisation", "black", length=0.75)
    above.arc(0, 35, "φ", 0.5)
    above.arc(0, 80, "", 0.3)
    above.text(toward(58, 0.43), "α")


def ray(panel: Panels) -> None:
    above = panel("From above, at the station")
    above.arrow(0, "north")
    above.arrow(125, "to the event", BLUE)
    above.arc(0, 125, "back-azimuth", 0.35)
    side = panel("From the side")
    side.line((-1.3, 0.8), (1.3, 0.8))
    side.text((-0.4, 0.95), "station")
    side.line((-0.4, 0.8), (-0.4, -0.9), style=":")
    side.arrow(-40, "", BLUE, np.add((-0.4, 0.8), toward(140, 2)), 2)
    side.text((1, -0.85), "event", BLUE)
    side.arc(140, 180, "", 0.9, (-0.4, 0.8))
    side.text((0.06, -0.25), "incidence")


def waves(panel: Panels) -> None:
    side = panel("In the plane of the symmetry axis")
    start = np.array([-0.7, -0.9])
    side.arrow(0, "axis", at=start, length=1.7)
    side.arrow(35, "phase, n", BLUE, start, 1.7)
    side.arrow(55, "ray, V", ORANGE, start, 1.7)
    side.arc(0, 35, "θ", 0.6, start)
    motion = panel("Polarisations")
    motion.arrow(35, "P, nearly along n", BLUE)
    motion.arrow(125, "SV", ORANGE)
    motion.axes.plot(0, 0, "o", color="black", mfc="white", ms=9)
    motion.text((-0.7, -0.25), "SH, out of the page")


def core(panel: Panels) -> None:
    above = panel("A sphere, seen along +z")
    above.arrow(0, "x")
    above.arrow(90, "y")
    above.arrow(60, "", BLUE)
    above.arc(0, 60, "", 0.45)
    above.text((0.42, 0.65), "longitude")
    side = panel("The same, from the side")
    side.line((-1, 0.3), (1.3, 0.3), style=":")
    side.arrow(180, "z", at=(-0.5, 0.3))
    side.arrow(125, "reading", BLUE, (-0.5, 0.3), 1.3)
    side.arc(90, 125, "latitude", 0.6, (-0.5, 0.3))
    plugs = panel("Plugs in bedded rock")
    for height in np.linspace(-0.9, -0.45, 4):
        plugs.line((-1.2, height), (1.2, height), "0.8")
    for angle in 0, 45, 90:
        plugs.arrow(angle, f"{angle}°", BLUE, (-0.5, -0.3), 1.1)


def fault(panel: Panels) -> None:
    side = panel("A section across the fault")
    foot = np.array([-0.6, -0.9])
    side.line((-1.3, 0.9), (1.3, 0.9))
    side.line((-0.6, 0.9), foot, "black")
    side.line(foot, foot + toward(30, 2.08), BLUE)
    side.arrow(-60, "d", ORANGE, foot + toward(30, 1.55), 0.35)
    side.line(foot, foot + toward(90, 0.9), style=":")
    side.arc(30, 90, "dip", 0.35, foot)
    side.arrow(-132, "", "black", (1.1, 0.9), 2.27)
    for place, words in ((1.1, 1.05), "source"), ((-0.9, 0), "well"), ((0.4, 1.05), "fault"):
        side.text(place, words)


def tubewave(panel: Panels) -> None:
    above = panel("From above, at the well")
    above.arrow(0, "north")
    above.arrow(120, "shot", BLUE)
    above.arc(0, 120, "azimuth", 0.35)
    side = panel("From the side")
    meeting = np.array([-0.4, -0.5])
    side.line((-1.2, 0.9), (1.3, 0.9))
    side.text((0.3, 1.05), "offset")
    side.line((-0.4, 0.9), (-0.4, -1.2), "black")
    side.arrow(225, "", BLUE, (1, 0.9), 1.98)
    side.text((0.65, 0.3), "r", BLUE)
    side.arrow(-45, "s", BLUE, (0.35, 0.25), 0.35)
    side.line(meeting + toward(70, 0.9), meeting + toward(250, 0.9), ORANGE)
    side.text((0.85, -0.25), "fracture", ORANGE)
    side.arrow(-20, "n", ORANGE, meeting, 0.8)
    side.arc(0, 45, "φ", 0.4, meeting)


def rotation(panel: Panels) -> None:
    above = panel("From above")
    above.arrow(0, "north", length=0.7)
    above.arrow(30, "in-line, 1", "black")
    above.arrow(120, "cross-line, 2", "black", length=0.7)
    above.arrow(70, "fast", BLUE)
    above.arrow(160, "slow", ORANGE)
    above.arc(30, 70, "θ", 0.45)


def reflection(panel: Panels) -> None:
    side = panel("From the side")
    side.line((-1.3, 0), (1.3, 0), "black")
    side.line((0, -1), (0, 1), style=":")
    side.arrow(135, "", BLUE, toward(-45, 1.2), 1.2)
    side.arrow(45, "reflected", ORANGE)
    side.arrow(125, "transmitted", ORANGE, length=0.7)
    side.arc(-45, 0, "", 0.55)
    side.text((-0.4, 0.95), "incidence")
    above = panel("From above")
    above.arrow(0, "north")
    above.arrow(110, "travel", BLUE)
    above.arc(0, 110, "azimuth", 0.35)


def borehole(panel: Panels) -> None:
    side = panel("In the plane of the hole's azimuth, A")
    top = np.array([-0.6, 0.8])
    side.arrow(180, "down", at=top, length=1.6)
    side.arrow(140, "hole, b", BLUE, top, 2)
    side.arrow(50, "high side", "black", top + toward(140, 1.1), 0.6)
    side.arc(140, 180, "I", 0.6, top)
    down = panel("Looking down the hole")
    down.arrow(0, "high side", "black")
    down.arrow(45, "X")
    down.arrow(135, "Y")
    down.arrow(85, "fast", BLUE)
    down.arc(0, 45, "B", 0.45)
    down.arc(45, 85, "θ", 0.6)


def draw_angles(drawing: Callable[[Panels], None], count: int) -> Figure:
    figure = Figure(figsize=(3.2 * count, 3.3), layout="constrained")
    panels = iter(figure.subplots(1, count, squeeze=False)[0])
    drawing(lambda title: Sketch(next(panels), title))
    return figure


def draw_result(name: str, example: str, pattern: str) -> None:
    with tempfile.TemporaryDirectory() as folder:
        command = [sys.executable, "-m", "anisotropy", "example", example, "--out", folder]
        subprocess.run(command, check=True)
        with Image.open(next(Path(folder).glob(pattern))) as image:
            small = image.convert("RGB").reduce(2).quantize(128)
    small.save(IMAGES / f"{name}.png", optimize=True)


ANGLES = {frame: 3, splitting: 1, ray: 2, waves: 2, core: 3, fault: 1}
ANGLES |= {tubewave: 2, rotation: 1, reflection: 2, borehole: 2}

if __name__ == "__main__":
    matplotlib.rcParams.update({"svg.fonttype": "none", "svg.hashsalt": "anisotropy"})
    for each, panels in ANGLES.items():
        path = IMAGES / f"angles-{each.__name__}.svg"
        draw_angles(each, panels).savefig(path, metadata={"Date": None, "Creator": None})
    for picture, source in RESULTS.items():
        draw_result(picture, *source)

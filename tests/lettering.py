"""What is wrong with the lettering of a figure, as it would be printed."""

import itertools

from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.text import Text

PAGE = 183 / 25.4  # inches, across both columns of a journal
SMALLEST = 6.5  # points


def drawn_texts(figure):
    """Each text that is drawn, with its box. Ticks beyond an axis exist, but are never drawn."""
    drawn = {}

    def record(text, draw):
        def recording(renderer):
            if text.get_visible() and text.get_text().strip():
                drawn[text] = Text.get_window_extent(text, renderer).padded(0, -1)
            draw(renderer)

        return recording

    canvas = FigureCanvasAgg(figure)
    canvas.draw()
    for text in figure.findobj(Text):
        text.draw = record(text, text.draw)
    figure.set_layout_engine("none")
    canvas.draw()
    return drawn


def faults(figure):
    texts = drawn_texts(figure)
    scale = min(PAGE / figure.get_figwidth(), 1)
    found = []
    for text, box in texts.items():
        if text.get_fontsize() * scale < SMALLEST:
            found.append(f"{text.get_text()!r} is too small")
        if figure.bbox.padded(1).count_contains(box.corners()) != 4:
            found.append(f"{text.get_text()!r} is cut off")
    for (one, first), (other, second) in itertools.combinations(texts.items(), 2):
        if first.overlaps(second):
            found.append(f"{one.get_text()!r} overlaps {other.get_text()!r}")
    return found

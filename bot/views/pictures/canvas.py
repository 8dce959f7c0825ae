"""What all pictures share. Nothing here touches pyplot or rcParams, since threads draw at the same time."""

from functools import cache
from io import BytesIO

from markupsafe import Markup
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.font_manager import findfont, get_font
from matplotlib.layout_engine import ConstrainedLayoutEngine

PHONE_INCHES = 4  # on a phone 400 px wide, TEXT comes out 12 px high
TEXT, HEADING = 8.5, 10
PIXELS_WIDE = 1200
LONGEST_NAME = 14

# Told apart with any kind of colour blindness.
BLUE, ORANGE, RED, GREEN = "#0b5fa5", "#e69f00", "#c4391d", "#009e73"
INK, GREY, FAINT = "#222222", "#8a8f98", "#e3e5e8"


def new_figure(width: float, height: float) -> Figure:
    layout = ConstrainedLayoutEngine(w_pad=0.07, h_pad=0.07)
    return Figure(figsize=(width, height), dpi=PIXELS_WIDE / width, layout=layout, facecolor="white")


def png(figure: Figure) -> bytes:
    output = BytesIO()
    figure.savefig(output, format="png", dpi="figure")
    return output.getvalue()


def plain(axes: Axes) -> None:
    """Remove the frame and the tick marks, and put any grid behind the data."""
    for spine in axes.spines.values():
        spine.set_visible(False)
    axes.tick_params(length=0, labelsize=TEXT, colors=INK, grid_color=FAINT)
    axes.set_axisbelow(True)


def words(message: Markup) -> str:
    return _as_text(_drawable(message.unescape()))


def short_name(name: str) -> str:
    """Shorten a name in the middle, since vehicles tend to differ in how their names end."""
    name = _drawable(name) or "?"
    if len(name) > LONGEST_NAME:
        end = name.split()[-1][-5:]
        name = f"{name[: LONGEST_NAME - 1 - len(end)].rstrip()}…{end}"
    return _as_text(name)


def _as_text(text: str) -> str:
    return text.replace("$", r"\$")  # a pair of them would be read as a formula


def _drawable(text: str) -> str:
    """Remove what the font would show as a box: isolate marks, most emoji, scripts that it lacks."""
    return "".join(letter for letter in text if ord(letter) in _glyphs()).strip()


@cache
def _glyphs() -> frozenset[int]:
    return frozenset(get_font(findfont("DejaVu Sans")).get_charmap())

"""How charts look. Sizes are in points, and large enough to be read when a chart is scaled to a phone."""

from typing import Any, TypeAlias

import matplotlib

# The keyword arguments of a Matplotlib line. The same ones draw its sample in the legend.
Pen: TypeAlias = dict[str, Any]

SECTION_SIZE = 16.0
TEXT_SIZE = 13.0

INK = "#17212b"
MUTED = "#52606d"
RULE = "#9aa5b1"
GRID = "#e6eaee"
CAUTION = "#8a4b00"
SERIOUS = "#b42318"
# Told apart with any common colour blindness; DASHES does the same in a grey print.
COLOURS = ("#0b62a4", "#d55e00", "#00876c", "#a8508a", "#b88400", "#4d9fd1")
DASHES = ("-", (0, (5, 1.5)), (0, (1.5, 1.2)), (0, (5, 1.2, 1.5, 1.2)), (0, (8, 2)), (0, (2.5, 2.5)))
BLUE, ORANGE, GREEN = COLOURS[:3]

TITLE_FONT: dict[str, Any] = {"size": 16.5, "color": INK, "weight": "bold", "family": "sans-serif"}

BAND: Pen = {"color": "#dcecf8", "linewidth": 11, "solid_capstyle": "butt"}
LIMIT: Pen = {"color": MUTED, "linewidth": 1.4, "linestyle": (0, (4, 3))}
RIVAL: Pen = {"color": GREEN, "linewidth": 1.8, "linestyle": DASHES[2]}
DATA_STEPS: Pen = {"color": INK, "linewidth": 1.4, "drawstyle": "steps-post", "zorder": 3}
DATA_DOTS: Pen = {"color": INK, "linestyle": "", "marker": "o", "markersize": 4.5, "zorder": 3}


def curve_pen(rank: int = 0) -> Pen:
    return {
        "color": COLOURS[rank],
        "linewidth": 1.7 if rank else 2.4,
        "linestyle": DASHES[rank],
        "zorder": 2 if rank else 2.5,
    }


def optimum_pen(colour: str = ORANGE, size: float = 11) -> Pen:
    marker = {"marker": "o", "markersize": size, "markeredgecolor": "white", "markeredgewidth": 1.5}
    return {"color": colour, "linestyle": "", "zorder": 4, **marker}


# Starting from the defaults keeps a stray matplotlibrc from changing the picture.
SETTINGS: dict[Any, Any] = {
    **{name: value for name, value in matplotlib.rcParamsDefault.items() if name != "backend"},
    # Both ship with Matplotlib. The last resort measures what DejaVu lacks, and warns unless it is named.
    "font.family": ["DejaVu Sans", "Last Resort High-Efficiency", "sans-serif"],
    "font.sans-serif": ["DejaVu Sans"],
    "font.size": TEXT_SIZE,
    "text.parse_math": False,
    "text.hinting": "no_hinting",
    # Text stays text: it can be searched and read aloud, and the viewer's fonts supply any script.
    "svg.fonttype": "none",
    "svg.hashsalt": "wearline",
    "axes.axisbelow": True,
    "axes.edgecolor": RULE,
    "axes.spines.left": False,
    "axes.spines.right": False,
    "axes.spines.top": False,
    "grid.color": GRID,
    "xtick.color": RULE,
    "xtick.labelcolor": MUTED,
    "ytick.labelcolor": MUTED,
    "ytick.major.size": 0,
    "ytick.major.pad": 6,
}

"""A chart's page: text, plots and legends, stacked from the top at a fixed width.

The page grows to hold them, so that no name or sentence can squeeze a plot.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.transforms import Affine2D, BboxTransformTo, ScaledTranslation

from wearline.cautions.kind import Caution
from wearline.charts import lettering, style
from wearline.charts.scales import Scale, Values
from wearline.charts.style import TEXT_SIZE, Pen
from wearline.text import counted, plain_text

WIDTH = 468.0
_MARGIN = 14.0
_ROOM = WIDTH - 2 * _MARGIN
_LEADING = 1.35
_LINE = TEXT_SIZE * _LEADING
_SAMPLE = 22.0
_GUTTER = 20.0
_MOST_LINES = 7
_MOST_WARNINGS = 3


@dataclass(frozen=True)
class Plot:
    """Draws in the answer's own units, and collects what the legend should say."""

    axes: Axes
    x: Scale
    y: Scale
    keys: list[tuple[Pen, str]] = field(default_factory=list)

    def line(self, x: Values, y: Values, pen: Pen, label: str = "") -> None:
        self.axes.add_line(Line2D(self.x.place(x), self.y.place(y), **pen))
        self.key(pen, label)

    def point(self, x: float, y: float, pen: Pen, label: str = "") -> None:
        if self.y.low <= y <= self.y.high:
            self.line([x], [y], pen | {"clip_on": False})
        self.key(pen, label and label + self.where(y))

    def level(self, y: float, pen: Pen, label: str = "") -> None:
        """A horizontal line. One that is out of the frame becomes an arrow at the frame's edge."""
        if self.y.low <= y <= self.y.high:
            self.axes.axhline(float(self.y.place(y)), **pen)
        elif label:
            above = y > self.y.high
            pen = {"color": pen["color"], "linestyle": "", "marker": "^" if above else "v", "markersize": 8}
            self.axes.add_line(Line2D([0.985], [float(above)], clip_on=False, **pen))
        self.key(pen, label and label + self.where(y))

    def band(self, low: float, high: float | None, label: str) -> None:
        """A range of x. Whole numbers get half a step each side, so that a range of one can be seen."""
        reach = 0.5 if self.x.whole else 0.0
        left, right = self.x.place([low - reach, self.x.high if high is None else high + reach])
        self.axes.axvspan(left, right, color=style.BAND["color"], linewidth=1, zorder=0)
        self.key(style.BAND, label)

    def key(self, pen: Pen, label: str) -> None:
        if label:
            self.keys.append((pen, label))

    def where(self, y: float) -> str:
        return " (above the chart)" if y > self.y.high else " (below the chart)" if y < self.y.low else ""


@dataclass(frozen=True)
class Frame:
    x: Scale
    y: Scale
    x_title: str
    y_title: str
    # In place of round numbers.
    y_labels: dict[float, str] | None = None


class Sheet:
    """Positions are in points from the top left corner."""

    def __init__(self, *, any_script: bool) -> None:
        self._figure = Figure(dpi=72)
        self._any_script = any_script
        self._top = _MARGIN
        self._boxes: list[tuple[Axes, float, float, float, float]] = []
        corner = ScaledTranslation(0, 1, BboxTransformTo(self._figure.bbox))
        self._points = Affine2D().scale(1 / 72, -1 / 72) + self._figure.dpi_scale_trans + corner

    def name(self, text: str, share: float = 0.5) -> str:
        """A user's name for something, cut to a share of the width so that what follows it is not lost."""
        return lettering.shortened(self._drawable(text), share * _ROOM, TEXT_SIZE)

    def heading(self, title: str, summary: str, *, safe_to_act: bool = True) -> None:
        self._write(_MARGIN, self._top + style.TITLE_FONT["size"], title, **style.TITLE_FONT)
        self._top += style.TITLE_FONT["size"] * _LEADING + 2
        if not safe_to_act:
            self.text("Not safe to act: see the serious warning below.", colour=style.SERIOUS)
        self.text(summary)

    def section(self, title: str) -> None:
        self.rule()
        self.text(title, size=style.SECTION_SIZE, colour=style.INK)

    def text(self, text: str, *, size: float = TEXT_SIZE, colour: str = style.MUTED) -> None:
        for line in lettering.wrapped(self._drawable(text), _ROOM, size, _MOST_LINES):
            self._write(_MARGIN, self._top + size, line, size=size, color=colour)
            self._top += size * _LEADING

    def rule(self) -> None:
        self._stroke([_MARGIN, WIDTH - _MARGIN], self._top + 9, {"color": style.GRID, "linewidth": 1})
        self._top += 17

    def warnings(self, warnings: Sequence[Caution]) -> None:
        """A picture travels without its JSON, so it carries the warnings too."""
        if warnings:
            self.rule()
        for warning in warnings[:_MOST_WARNINGS]:
            colour = style.SERIOUS if warning.severity == "serious" else style.CAUTION
            self.text(f"⚠ {warning.message}", colour=colour)
        if (more := len(warnings) - _MOST_WARNINGS) > 0:
            self.text(f"The full answer has {counted(more, 'more warning')}.", colour=style.CAUTION)

    def plots(self, frames: Sequence[Frame], height: float, *, indent: float = 0) -> list[Plot]:
        """A row of plots. `indent` is the least room for the y labels, to line up plots in several rows."""
        room = (_ROOM - _GUTTER * (len(frames) - 1)) / len(frames)
        self._top += 10
        plots = [
            self._plot(frame, _MARGIN + at * (room + _GUTTER), room, height, indent)
            for at, frame in enumerate(frames)
        ]
        self._top += _LINE + 10 + height + 2 * _LINE + 8
        return plots

    def legend(self, keys: Sequence[tuple[Pen, str]], *, gap: float = 6) -> None:
        left = _MARGIN
        self._top += gap
        for pen, label in keys:
            text = self._drawable(label)
            length = _SAMPLE + 7 + lettering.width(text, TEXT_SIZE)
            if left > _MARGIN and left + length > WIDTH - _MARGIN:
                left, self._top = _MARGIN, self._top + _LINE + 2
            across = [left, left + _SAMPLE / 2, left + _SAMPLE]
            self._stroke(across, self._top + 0.65 * TEXT_SIZE, pen | {"markevery": [1]})
            for row, line in enumerate(lettering.wrapped(text, _ROOM - _SAMPLE - 7, TEXT_SIZE, _MOST_LINES)):
                self._top += _LINE if row else 0
                self._write(left + _SAMPLE + 7, self._top + TEXT_SIZE, line, color=style.INK)
            left += length + _GUTTER
        self._top += _LINE if keys else 0

    def finished(self) -> Figure:
        page = round(self._top + _MARGIN)
        self._figure.set_size_inches(WIDTH / 72, page / 72)
        for axes, left, top, width, height in self._boxes:
            axes.set_position((left / WIDTH, 1 - (top + height) / page, width / WIDTH, height / page))
        return self._figure

    def _plot(self, frame: Frame, left: float, room: float, height: float, indent: float) -> Plot:
        y_ticks = frame.y_labels or frame.y.ticks(max(4, round(height / 25)))
        indent = max(indent, _widest(y_ticks) + 8)
        width = room - indent - 4
        x_ticks = frame.x.ticks(9)
        for most in range(8, 1, -1):
            if len(x_ticks) * (_widest(x_ticks) + 16) > width:
                x_ticks = frame.x.ticks(most)
        # A label at the very end would run off the page.
        x_ticks = {
            value: label
            for value, label in x_ticks.items()
            if (1 - frame.x.place(value)) * width + _MARGIN + 2 > lettering.width(label, TEXT_SIZE) / 2
        }
        axes = self._figure.add_axes((0, 0, 1, 1), autoscale_on=False)
        axes.set_xticks(frame.x.place(list(x_ticks)), list(x_ticks.values()))
        axes.set_yticks(frame.y.place(list(y_ticks)), list(y_ticks.values()))
        axes.set(xlim=(0, 1), ylim=(0, 1))
        axes.grid(axis="y")
        top = self._top + _LINE + 10
        self._boxes.append((axes, left + indent, top, width, height))
        self._write(left, self._top + TEXT_SIZE, frame.y_title, color=style.INK)
        x_title = frame.x_title + (" (log scale)" if frame.x.logarithmic else "")
        self._write(
            left + indent + width / 2, top + height + 2 * _LINE + 3, x_title, ha="center", color=style.INK
        )
        return Plot(axes, frame.x, frame.y)

    def _drawable(self, text: str) -> str:
        text = lettering.without_piled_marks(plain_text(text))
        return text if self._any_script else lettering.with_known_glyphs(text)

    def _write(self, left: float, baseline: float, text: str, **look: str | float) -> None:
        self._figure.text(left, baseline, text, transform=self._points).set(**look)

    def _stroke(self, across: list[float], top: float, pen: Pen) -> None:
        self._figure.add_artist(Line2D(across, [top] * len(across), transform=self._points, **pen))


def _widest(ticks: dict[float, str]) -> float:
    return max((lettering.width(label, TEXT_SIZE) for label in ticks.values()), default=0.0)

"""One Axes that is drawn again and again. Its ticks and labels are drawn only when they change."""

import math
from collections import OrderedDict
from collections.abc import Hashable, Iterator
from contextlib import contextmanager
from itertools import count
from threading import Lock
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axis import Axis
from matplotlib.backends.backend_agg import FigureCanvasAgg, RendererAgg
from matplotlib.figure import Figure
from matplotlib.rcsetup import cycler
from matplotlib.ticker import FixedLocator, FuncFormatter, MaxNLocator, NullLocator

from ..compiled import Array
from .style import COLOURS, GREY, INK, PANE

DPI = 96
_LEFT, _RIGHT, _BOTTOM, _TOP, _TITLE = 68, 20, 44, 10, 26  # margins, in pixels

# Shared by all panes, so that memory does not grow with the number of views.
_backgrounds: OrderedDict[Hashable, Array] = OrderedDict()
_MOST_BACKGROUNDS = 16
_lock = Lock()
_serial = count()
_CYCLE = cycler(color=list(COLOURS.values()))


@contextmanager
def blank(width: int, height: int, scale: int) -> Iterator[tuple[Any, Array]]:
    """A white surface to draw on, and its pixels, which outlast it."""
    renderer = RendererAgg(width * scale, height * scale, DPI * scale)
    pixels = np.asarray(renderer.buffer_rgba())
    pixels.fill(255)
    yield renderer, pixels
    # Every text keeps its last renderer, which would keep megabytes of pixels with it.
    renderer.__setstate__({"width": 1, "height": 1, "dpi": renderer.dpi})  # type: ignore[attr-defined]


def _tick(value: float, position: object) -> str:
    text = f"{value:.6g}" if abs(value) < 1e5 else f"{value:.3e}"
    digits, _, power = text.partition("e")
    return (f"{float(digits):g}e{int(power)}" if power else text).replace("-", "−")


class Pane:
    """Limits, scales, axis labels and fixed ticks may differ from one picture to the next."""

    def __init__(self, width: int, height: int) -> None:
        self.width, self.height, self._id = width, height, next(_serial)
        self.figure = Figure((width / DPI, height / DPI), DPI)
        FigureCanvasAgg(self.figure)
        self.ax = ax = self.figure.add_axes((0, 0, 1, 1), gid=PANE)
        ax.spines[["top", "right"]].set_visible(False)
        ax.spines[["left", "bottom"]].set_color(GREY)
        ax.tick_params(labelsize=8.5, length=3, pad=2.5, color=GREY, labelcolor=INK)
        for axis in (ax.xaxis, ax.yaxis):
            axis.label.set(size=9.5, color=INK)
        self._ticks: dict[Axis, Any] = {}
        self.wipe()

    @property
    def artists(self) -> list[Artist]:
        ax = self.ax
        legend = ax.get_legend()
        drawn = [*ax.images, *ax.collections, *ax.patches, *ax.lines, *ax.texts, *ax.artists]
        return sorted([*drawn, *([legend] if legend else [])], key=Artist.get_zorder)

    def wipe(self) -> None:
        """Does what matters of `ax.clear()`, in a fiftieth of the time."""
        ax = self.ax
        for artist in self.artists:
            artist.remove()
        ax.containers.clear()
        ax.relim()
        ax.set_prop_cycle(_CYCLE)
        ax.set_axis_on()
        ax.set_aspect("auto")
        ax.title.set_text("")
        # Arrows take their shape from the Axes', which must not depend on the last picture.
        self._fit(_LEFT, _RIGHT, _BOTTOM, _TOP)
        for axis, set_scale in ((ax.xaxis, ax.set_xscale), (ax.yaxis, ax.set_yscale)):
            axis.label.set_text("")
            if axis.get_major_locator() is not self._ticks.get(axis):
                set_scale("linear")
                self._ticks[axis] = MaxNLocator(5, steps=[1, 2, 2.5, 5, 10])
                axis.set_major_locator(self._ticks[axis])
                axis.set_major_formatter(FuncFormatter(_tick))
            if axis.get_inverted():
                axis.set_inverted(False)
        ax.set_autoscale_on(True)

    def _decoration(self) -> tuple[Any, ...]:
        ax, parts = self.ax, []
        for axis, limits in ((ax.xaxis, ax.get_xlim()), (ax.yaxis, ax.get_ylim())):
            ticks: tuple[Any, ...] = ()
            if isinstance(axis.get_major_locator(), FixedLocator):
                places = tuple(axis.get_majorticklocs())
                ticks = (places, tuple(axis.get_major_formatter().format_ticks(list(places))))
            elif axis.get_scale() == "log":
                # Plain numbers, because typeset powers take ten times as long.
                axis.set_major_formatter(FuncFormatter(_tick))
                axis.set_minor_locator(NullLocator())
                if max(limits) < 30 * min(limits):
                    axis.get_major_locator().set_params(subs=(1, 2, 5))  # type: ignore[call-arg]
            parts.append((limits, axis.get_scale(), axis.label.get_text(), ticks))
        return *parts, ax.axison, bool(ax.get_title()), ax.get_aspect()

    def _fit(self, left: float, right: float, bottom: float, top: float) -> tuple[float, float]:
        ax, w, h = self.ax, self.width, self.height
        width, height = w - left - right, h - bottom - top
        bounds = (left / w, bottom / h, width / w, height / h)
        if not math.dist(ax.get_position(original=True).bounds, bounds) < 1e-9:
            ax.set_position(bounds)
            # At fixed places, labels neither wander with the ticks nor cost a measurement.
            ax.xaxis.set_label_coords(0.5, -23 / height)
            ax.yaxis.set_label_coords((19 - left) / width, 0.5)
        return width, height

    def _place(self, decoration: tuple[Any, ...]) -> None:
        _, (*_, y_label, y_ticks), framed, titled, _ = decoration
        names = max(map(len, y_ticks[1]), default=0) if y_ticks else 0
        left = max(_LEFT, 14 + 6.8 * names + 18 * bool(y_label))
        left, right, bottom = (left, _RIGHT, _BOTTOM) if framed else (0, 0, 0)
        width, height = self._fit(left, right, bottom, _TITLE if titled else _TOP * framed)
        for axis, room in ((self.ax.xaxis, width + 2 * right), (self.ax.yaxis, height + 2 * _TOP)):
            fitting = room / (0.75 * len(axis.label.get_text()) + 1)
            axis.label.set_fontsize(min(9.5, max(6, round(2 * fitting) / 2)))
        self.ax.apply_aspect()

    def render(self, scale: int = 1) -> Array:
        """The pixels, as rows of RGBA."""
        ax, decoration = self.ax, self._decoration()
        self.figure.dpi = DPI * scale
        self._place(decoration)
        with blank(self.width, self.height, scale) as (renderer, pixels):
            if scale == 1:
                self._restore((self._id, decoration), renderer, pixels)
            else:
                self._draw_frame(renderer)
            for artist in self.artists:
                artist.draw(renderer)
            if ax.get_title():
                ax.title.set(size=10, color=INK)
                ax.title.draw(renderer)
        return pixels

    def _draw_frame(self, renderer: Any) -> None:
        ax = self.ax
        for part in (*ax.spines.values(), ax.xaxis, ax.yaxis) if ax.axison else ():
            part.draw(renderer)

    def _restore(self, key: Hashable, renderer: Any, pixels: Array) -> None:
        with _lock:
            background = _backgrounds.pop(key, None)
        if background is None:
            self._draw_frame(renderer)
            background = pixels.copy()
        pixels[:] = background
        with _lock:
            _backgrounds[key] = background
            if len(_backgrounds) > _MOST_BACKGROUNDS:
                _backgrounds.popitem(last=False)

"""One legend for a whole picture, in a strip below it where it can hide no data."""

from collections.abc import Iterable
from functools import lru_cache
from typing import Any

from matplotlib.axes import Axes
from matplotlib.colors import to_hex
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from ..compiled import Array
from .pane import DPI, blank
from .style import DASHED, INK

HEIGHT = 40
_LINE = ("color", "linewidth", "linestyle", "alpha", "marker", "markersize", "fillstyle")
_LINE += ("markerfacecolor", "markerfacecoloralt", "markeredgecolor", "markeredgewidth")

Entry = tuple[str, tuple[tuple[str, Any], ...]]


def entries(axes: Iterable[Axes]) -> tuple[Entry, ...]:
    """Each label once, with how its sample looks. An Axes with its own legend is left out."""
    found: dict[str, Any] = {}
    for ax in axes:
        if ax.get_legend() is None:
            for handle, text in zip(*ax.get_legend_handles_labels(), strict=True):
                if text not in found:
                    found[text] = handle
    return tuple((text, _look(handle)) for text, handle in found.items())


def _look(handle: Any) -> tuple[tuple[str, Any], ...]:
    if isinstance(handle, Line2D):
        look = {name: getattr(handle, f"get_{name}")() for name in _LINE}
        look |= {
            k: to_hex(v, True) for k, v in look.items() if "color" in k and not isinstance(v, str)
        }
        if look["linestyle"] == "--":
            look["linestyle"] = DASHED
        return tuple(look.items())
    artist = handle[0] if isinstance(handle, tuple) else handle  # bars come as a tuple
    faces = artist.get_facecolor() if hasattr(artist, "get_facecolor") else [artist.get_color()]
    faces = faces if len(faces) else artist.get_edgecolor()
    face = to_hex(faces if isinstance(faces, tuple) else faces[0], True)
    return (
        ("color", face),
        ("marker", "s"),
        ("markersize", 9),
        ("markeredgewidth", 0),
        ("linestyle", ""),
    )


@lru_cache(maxsize=24)
def strip(items: tuple[Entry, ...], width: int, scale: int) -> Array:
    """The legend's pixels. Entries run on like words, in smaller type if they need a third line."""
    renderer, pixels = blank(width, HEIGHT, scale)
    figure = Figure((width / DPI, HEIGHT / DPI), DPI * scale)
    texts = [
        figure.text(0, 0, text, va="center_baseline", color=INK, size=8.5) for text, _ in items
    ]
    lengths = [text.get_window_extent(renderer).width / scale for text in texts]
    for size, most in ((8.5, 2), (7.5, 3), (6.5, 4)):
        rows: list[list[tuple[int, float]]] = [[]]
        for index, length in enumerate(lengths):
            room = length * size / 8.5 + 40
            if sum(taken for _, taken in rows[-1]) + room > width:
                rows.append([])
            rows[-1].append((index, room))
        if len(rows) <= most:
            break
    for number, row in enumerate(rows):
        x = (width - sum(room for _, room in row)) / 2 + 6
        y = 1 - (number + 0.5) / max(len(rows), 2)
        for index, room in row:
            places = [(x + step) / width for step in (0, 10, 20)]
            sample = Line2D(places, [y] * 3, markevery=[1], **dict(items[index][1]))
            figure.add_artist(sample).draw(renderer)
            texts[index].set(position=((x + 25) / width, y), size=size)
            texts[index].draw(renderer)
            x += room
    return pixels[:, :, :3].copy()

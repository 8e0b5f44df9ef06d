"""The legend and the warnings of a whole picture, in strips below it where they hide no data."""

import textwrap
from collections.abc import Iterable
from functools import lru_cache
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import to_hex, to_rgb
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from ..compiled import Array
from .pane import DPI, blank
from .style import DASHED, INK, WARNING, plain

HEIGHT = 48
_LINE = ["color", "linewidth", "linestyle", "alpha", "marker", "markersize", "fillstyle"]
_LINE += ["markerfacecolor", "markerfacecoloralt", "markeredgecolor", "markeredgewidth"]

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
    """The legend's pixels. Entries run on like words, in smaller type if there are many."""
    with blank(width, HEIGHT, scale) as (renderer, pixels):
        _draw_entries(items, Figure((width / DPI, HEIGHT / DPI), DPI * scale), renderer)
    return pixels


def _draw_entries(items: tuple[Entry, ...], figure: Figure, renderer: Any) -> None:
    scale = round(figure.dpi / DPI)
    width = round(figure.bbox.width / scale)
    texts = [
        figure.text(0, 0, text, va="center_baseline", color=INK, size=8.5) for text, _ in items
    ]
    lengths = [text.get_window_extent(renderer).width / scale for text in texts]
    for size, most in ((8.5, 3), (7.5, 3), (6.5, 4)):
        rooms = [length * size / 8.5 + 40 for length in lengths]
        if len(rows := _wrapped(rooms, width)) <= most:
            break
    # As narrow as that many rows allow, so that no entry is left alone on the last.
    rows = next(
        even
        for w in range(100, width + 20, 20)
        if len(even := _wrapped(rooms, min(w, width))) == len(rows)
    )
    for number, row in enumerate(rows):
        x = (width - sum(room for _, room in row)) / 2 + 6
        y = 1 - (number + 0.5) / max(len(rows), 2.6)
        for index, room in row:
            places = [(x + step) / width for step in (0, 10, 20)]
            sample = Line2D(places, [y] * 3, markevery=[1], **dict(items[index][1]))
            figure.add_artist(sample).draw(renderer)
            texts[index].set(position=((x + 25) / width, y), size=size)
            texts[index].draw(renderer)
            x += room


def footnote(text: str, width: int, scale: int) -> Array:
    """The pixels of a warning."""
    lines = textwrap.wrap(text, int(width / 6.4))
    height = 15 * len(lines) + 8
    figure = Figure((width / DPI, height / DPI), DPI * scale)
    with blank(width, height, scale) as (renderer, pixels):
        pixels[:, :, :3] = np.multiply(to_rgb(WARNING), 255)
        figure.text(0.01, 0.5, plain("\n".join(lines)), size=8.5, va="center").draw(renderer)
    return pixels


def _wrapped(rooms: list[float], width: float) -> list[list[tuple[int, float]]]:
    rows: list[list[tuple[int, float]]] = [[]]
    for index, room in enumerate(rooms):
        if rows[-1] and sum(taken for _, taken in rows[-1]) + room > width:
            rows.append([])
        rows[-1].append((index, room))
    return rows

"""Panes side by side over one legend, as a PNG or a JPEG."""

import io
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from PIL import Image

from .. import cells, inputs
from . import legend
from .pane import Pane
from .style import take_notes

WIDTH, HEIGHT = 768, 300
_EXACT = 12


class Picture:
    """A figure that displays in a notebook. Draw on its `axes` with matplotlib or `sl.plots`.

    `panels` is how many stand in a row, their relative widths, or a list of such rows. `height`
    is that of one row, in pixels. Whatever has a label joins one legend at the bottom.
    """

    def __init__(self, panels: Any = 1, *, height: int = HEIGHT, width: int = WIDTH) -> None:
        if not isinstance(panels, Sequence) or not panels:
            panels = [1] * inputs.whole_number(panels or 0, "the number of panels", 1, 6)
        grid = panels if isinstance(panels[0], Sequence) else [panels]
        self.width = inputs.whole_number(width, "the width", 200, 4000)
        self.height = inputs.whole_number(height, "the height", 80, 4000)
        self.rows = len(grid)
        self.panes: list[Pane] = []
        self.corners: list[tuple[int, int]] = []
        for row, widths in enumerate(grid):
            edges = np.round(np.r_[0, np.cumsum(widths)] / sum(widths) * self.width).astype(int)
            self.panes += [Pane(int(pixels), self.height) for pixels in np.diff(edges)]
            self.corners += [(int(x), row * self.height) for x in edges[:-1]]
        self.keeps_legend_room = False
        self.notes: list[str] = []

    @property
    def axes(self) -> list[Axes]:
        return [pane.ax for pane in self.panes]

    @property
    def ax(self) -> Axes:
        """The first Axes."""
        return self.panes[0].ax

    def image(self, scale: int = 1, notes: Sequence[str] = ()) -> Image.Image:
        self.notes += [text for ax in self.axes for text in take_notes(ax)]
        entries, bottom = legend.entries(self.axes), self.rows * self.height * scale
        strips = []
        if entries or self.keeps_legend_room:
            strips.append(legend.strip(entries, self.width, scale))
        if words := " ".join(dict.fromkeys([*self.notes, *notes])):
            strips.append(legend.footnote(words, self.width, scale))
        image = Image.new("RGBX", (self.width * scale, bottom + sum(map(len, strips))), "white")
        places = [(x * scale, y * scale) for x, y in self.corners]
        places += [(0, bottom + sum(map(len, strips[:i]))) for i in range(len(strips))]
        parts = [*(pane.render(scale) for pane in self.panes), *strips]
        for pixels, place in zip(parts, places, strict=True):
            size = pixels.shape[1], pixels.shape[0]
            image.paste(Image.frombuffer("RGBX", size, pixels, "raw", "RGBX", 0, 1), place)
        return image

    def jpeg(self, scale: int = 1) -> bytes:
        """Quick to make, for a picture that moves."""
        stream = io.BytesIO()
        self.image(scale).save(stream, "JPEG", quality=88, subsampling=0)
        return stream.getvalue()

    def png(self, notes: Sequence[str] = ()) -> bytes:
        """At double resolution, in 256 colours, which makes it a third of the size."""
        full = self.image(2, notes)
        rough = full.convert("RGB").quantize(256 - _EXACT, Image.Quantize.FASTOCTREE)
        indices, palette = np.array(rough), (rough.getpalette() or [])[: 3 * (256 - _EXACT)]
        # The octree merges near colours, such as white and a light grey. Large areas keep theirs.
        pixels = np.asarray(full).view(np.uint32)[..., 0]
        colours, counts = np.unique(pixels[::5, ::5], return_counts=True)
        for colour in colours[np.argsort(-counts, kind="stable")[:_EXACT]]:
            indices[pixels == colour] = len(palette) // 3
            palette += colour.tobytes()[:3]
        image = Image.fromarray(indices)
        image.putpalette(palette)
        stream = io.BytesIO()
        image.save(stream, "PNG")
        return stream.getvalue()

    def save(self, path: str | Path) -> None:
        """Writes an image file of the kind that its name ends in, such as .png."""
        self.image(2).convert("RGB").save(path)

    def __repr__(self) -> str:
        return "<Picture>"

    def _repr_png_(self) -> tuple[bytes, dict[str, Any]]:
        cells.keep(self)
        return self.png(), {"width": self.width}

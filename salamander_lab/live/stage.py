"""Panels on a picture: drawn for a scene, with whatever goes wrong put into words."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from ..errors import ModelError
from ..plots import legend
from ..plots.pane import Pane
from ..plots.picture import Picture
from ..plots.style import explain, take_notes
from .panel import Panel
from .scene import Scene


class Stage:
    """`failure` is the last exception that was not a `ModelError`: a fault in a panel's code."""

    def __init__(self, panels: Sequence[Any], height: int) -> None:
        """`panels` is a row of panels, or a list of rows. A function stands for a `Panel` of it."""
        rows = panels if isinstance(panels, list | tuple) else [panels]
        rows = rows if all(isinstance(row, list | tuple) for row in rows) else [rows]
        if not rows or not all(
            row and all(isinstance(p, Panel) or callable(p) for p in row) for row in rows
        ):
            raise ModelError(
                "Give a view a list of panels, such as [sl.panels.phase_plane()], or of your own "
                "functions draw(ax, scene)."
            )
        grid = [[p if isinstance(p, Panel) else Panel(p) for p in row] for row in rows]
        self.panels = [panel for row in grid for panel in row]
        self.picture = Picture([[panel.width for panel in row] for row in grid], height=height)
        self.picture.keeps_legend_room = True
        self.shape = self.picture.width, self.picture.rows * height + legend.HEIGHT
        self.failure: Exception | None = None

    def attempt(self, scene: Scene, action: Callable[[], object]) -> str:
        """Does `action`. If it fails, the scene gets a note, which is also returned."""
        try:
            action()
        except ModelError as error:
            text = str(error)
        except Exception as error:
            self.failure = error
            text = f"This could not be drawn: {error!r}. Move a slider, or press Reset."
        else:
            return ""
        scene.note(text)
        return text

    def draw(self, scene: Scene) -> bytes:
        """The picture of `scene`. Notes move from the axes to the scene."""
        self.failure = None
        for panel, pane in zip(self.panels, self.picture.panes, strict=True):
            pane.wipe()
            if text := self.attempt(scene, lambda: panel.draw(pane.ax, scene)):  # noqa: B023
                pane.wipe()
                explain(pane.ax, text)
            for text in take_notes(pane.ax):
                scene.note(text)
        frames: list[bytes] = []
        if text := self.attempt(scene, lambda: frames.append(self.picture.jpeg())):
            for pane in self.picture.panes:
                pane.wipe()
                explain(pane.ax, text)
        return frames[0] if frames else self.picture.jpeg()

    def _place(self, pane: Pane, corner: tuple[int, int]) -> list[float]:
        """The left, top, right and bottom of a pane's axes, as shares of the picture."""
        (left, bottom), (right, top) = pane.ax.get_position().get_points()
        x = (corner[0] + pane.width * np.array([left, right])) / self.shape[0]
        y = (corner[1] + pane.height * (1 - np.array([top, bottom]))) / self.shape[1]
        return [float(x[0]), float(y[0]), float(x[1]), float(y[1])]

    def areas(self) -> list[dict[str, Any]]:
        """What the browser needs to tell the coordinates under the pointer."""
        areas = []
        for panel, pane, corner in zip(
            self.panels, self.picture.panes, self.picture.corners, strict=True
        ):
            ax = pane.ax
            axes = [
                [*map(float, ax.get_xlim()), ax.get_xscale() == "log"],
                [*map(float, ax.get_ylim()), ax.get_yscale() == "log"],
            ]
            numbers = axes if ax.axison and ax.get_ylabel() else []
            areas.append(
                {
                    "place": self._place(pane, corner),
                    "axes": numbers,
                    "tip": panel.tip,
                    "clickable": bool(panel.click),
                }
            )
        return areas

    def locate(self, x: float, y: float) -> tuple[int, float, float] | None:
        """The panel at a place of the picture, and the data coordinates there."""
        for index, (pane, corner) in enumerate(
            zip(self.picture.panes, self.picture.corners, strict=True)
        ):
            left, top, right, bottom = self._place(pane, corner)
            if left <= x <= right and top <= y <= bottom:
                shares = (x - left) / (right - left), (bottom - y) / (bottom - top)
                across, up = (pane.ax.transAxes + pane.ax.transData.inverted()).transform(shares)
                return index, float(across), float(up)
        return None

    def describe(self) -> str:
        parts = []
        for panel, ax in zip(self.panels, self.picture.axes, strict=True):
            names = f" ({ax.get_ylabel()} against {ax.get_xlabel()})"
            parts.append(panel.about + names * bool(ax.get_xlabel() and ax.get_ylabel()))
        return f"Live figure: {'; '.join(parts)}."

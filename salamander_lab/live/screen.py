"""The widget that shows the picture and its read-out, and reports clicks and keys."""

from pathlib import Path

import anywidget
import traitlets

_HERE = Path(__file__).parent


class Screen(anywidget.AnyWidget):
    """`areas` has the place, limits and names of each panel's axes, for the pointer's read-out."""

    _esm = (_HERE / "screen.js").read_text("utf-8")
    _css = (_HERE / "screen.css").read_text("utf-8")

    frame = traitlets.Bytes().tag(sync=True)
    shape: "traitlets.List[int]" = traitlets.List().tag(sync=True)
    areas: "traitlets.List[dict[str, object]]" = traitlets.List().tag(sync=True)
    alt = traitlets.Unicode().tag(sync=True)
    readout = traitlets.Unicode().tag(sync=True)
    lines = traitlets.Int(2).tag(sync=True)
    status = traitlets.Unicode().tag(sync=True)
    serial = traitlets.Int().tag(sync=True)

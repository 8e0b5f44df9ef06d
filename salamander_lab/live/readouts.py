"""The words and numbers under a live picture."""

from collections.abc import Iterable
from html import escape
from typing import Any

from ..analysis.diagram import NAMES, Diagram
from ..tables import Table, show
from .scene import Scene


def equilibria_readout(scene: Scene) -> list[str]:
    """A line for each cycle, then for each equilibrium with its eigenvalues, the stable first."""
    model = scene.model
    if not model.autonomous:
        return [
            f"The equations depend on time. At t = {scene.run.t[-1]:.4g}: {show(scene.run.final)}"
        ]
    lines = [
        f"{'un' * (not c.stable)}stable cycle of period {c.period:.4g} {model.time_unit}".strip()
        for c in scene.cycles
    ]
    for e in sorted(scene.equilibria, key=lambda e: (not e.stable, -len(e.present))):
        values = [v for v in e.eigenvalues if not v.imag < 0]
        shown = show(values, 3).replace(" + ", " ± ")
        noun = " equilibrium" * (e.kind in ("non-hyperbolic", "not differentiable"))
        kind = "equilibria, not isolated, as" if e.samples is not None else e.kind + noun
        lines.append(f"{kind} at {show(e.state)}; eigenvalue{'s' * (len(e.state) > 1)} {shown}")
    return lines or ["No equilibrium lies within the bounds."]


def special_points_readout(diagram: Diagram) -> str:
    """A diagram's special points, on one line."""
    found = dict.fromkeys(
        f"{p.criticality or ''} {NAMES[p.kind]} at {diagram.parameter} = {p.value:.5g}".strip()
        for p in diagram.points
    )
    return "; ".join(found) or f"No equilibrium bifurcates for {diagram.parameter} in this range."


def as_text_and_html(content: Any) -> tuple[str, str]:
    """Both forms of a line, a `Table`, or a list of either. Nothing passes as markup."""
    if isinstance(content, Table):
        return repr(content), content._repr_html_()
    if isinstance(content, Iterable) and not isinstance(content, str):
        parts = [as_text_and_html(part) for part in content]
        return "\n".join(text for text, _ in parts), "".join(html for _, html in parts)
    return str(content), "".join(f"<div>{escape(row)}</div>" for row in str(content).splitlines())

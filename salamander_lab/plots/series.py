"""States against time."""

from collections.abc import Sequence

from matplotlib.artist import Artist
from matplotlib.axes import Axes

from ..analysis.cycle import Cycle
from ..analysis.simulation import Run
from ..model import Model
from .style import COLOURS, colour, label, legend_label, line, name_axes, note, plain, time_label


def amount_label(model: Model, names: Sequence[str]) -> str:
    """For an axis that several states share."""
    if len(names) == 1:
        return label(model, names[0])
    units = {model.about[name].unit if name in model.about else "" for name in names}
    if len(units) == 1:
        unit = f" ({units.pop()})".removesuffix(" ()")
        return plain((", ".join(names) if len("".join(names)) < 20 else "states") + unit)
    return plain(
        " and ".join(
            f"{n} ({model.about[n].unit})".removesuffix(" ()") if n in model.about else n
            for n in names
        )
        if len(names) == 2
        else "each in its own unit"
    )


def time_series(ax: Axes, run: Run | Cycle, names: Sequence[str] | None = None) -> list[Artist]:
    """A line for each state, or for each of `names`, which may be formulas."""
    model, names = run.model, list(names or run.model.states)
    name_axes(ax, time_label(model), amount_label(model, names))
    taken = {colour(model, name) for name in names}
    spare = [colour(model, ""), *(c for c in COLOURS.values() if c not in taken)]
    formulas = [name for name in names if name not in model.states]
    stepwise = {"marker": "o", "markersize": 2.8} if model.discrete else {}
    artists: list[Artist] = []
    for index, name in enumerate(names):
        own = spare[formulas.index(name) % len(spare)] if name in formulas else colour(model, name)
        look = {
            "label": legend_label(model, name),
            "linestyle": ("-", "--", ":", "-.")[index // 6 % 4],
        }
        artists.append(
            line(ax, run.t, run[name], own, 0.7 if stepwise else 1.6, **look, **stepwise)
        )
    return [*artists, *note(ax, getattr(run, "message", ""))]

"""Basins of attraction of a map: where each starting point of a plane ends up."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from .. import inputs
from ..compiled import Array
from ..errors import ModelError
from ..model import Model
from ..progress import progress
from ..tables import Table, Tabular, show
from .orbits import Orbit, periodic_orbits, require_map

_STEPS_A_POINT = 150  # on average: the budget
_MOST_STEPS = 5000


@dataclass(frozen=True, repr=False, eq=False)
class Basins(Tabular):
    """`index[row, column]` says which of `attractors` the start (x[column], y[row]) reaches.

    It is -1 where none was reached in the time allowed.
    """

    model: Model
    x: Array
    y: Array
    index: Array
    attractors: list[Orbit]

    def __array__(self, dtype: Any = None, copy: Any = None) -> Array:
        return np.array(self.index, dtype)

    @property
    def labels(self) -> list[str]:
        """One for each attractor, and a last for index -1."""
        names = [
            f"{o.period}-cycle"
            if o.period > 1
            else f"equilibrium ({show(o.x[0], 2)})"
            if o.x.any()
            else "extinction"
            for o in self.attractors
        ]
        return [*names, "not settled"]

    def table(self) -> Table:
        shares = [(self.index == i).mean() for i in (*range(len(self.attractors)), -1)]
        return Table(("fate", "share of starts"), zip(self.labels, shares, strict=True), digits=3)


def basins(model: Model, window: Any = None, *, size: int = 150, periods: Any = (1, 2)) -> Basins:
    """The fate of `size` by `size` starts: which stable cycle of one of `periods` each reaches."""
    require_map(model, "Basins are computed", "sl.explore, which draws the separatrices")
    if len(model.states) != 2:
        raise ModelError(f"Basins need a map of two states. This one has {len(model.states)}.")
    box = model.box(window=True)
    for name, span in model.ranges(window, "the window").items():
        box[:, model.states.index(name)] = span
    size = inputs.whole_number(size, "size", 2, 2000)
    axes = box[0] + np.ptp(box, axis=0) * (np.arange(size)[:, None] + 0.5) / size
    attractors = [
        o for period in np.ravel(periods) for o in periodic_orbits(model, period) if o.stable
    ]
    x, p = np.array(np.meshgrid(*axes.T)).reshape(2, -1), model.values
    index, waiting, budget = np.full(size**2, -1), np.arange(size**2), _STEPS_A_POINT * size**2
    reach = 2e-3 * np.ptp(box, axis=0)[:, None]
    with progress("Following starting points") as report, np.errstate(all="ignore"):
        for _ in range(_MOST_STEPS // 10 if attractors else 0):
            for _ in range(10):
                x = model.compiled.rhs.arrays(0.0, x, p)
            for i, orbit in enumerate(attractors):
                for point in orbit.x:
                    index[waiting[(np.abs(x - point[:, None]) < reach).all(0)]] = i
            going = (index[waiting] < 0) & np.isfinite(x).all(0)
            x, waiting, budget = x[:, going], waiting[going], budget - 10 * len(waiting)
            report(f"{len(waiting)} left")
            if budget < 0 or not len(waiting):
                break
    return Basins(model, axes[:, 0], axes[:, 1], index.reshape(size, size), attractors)

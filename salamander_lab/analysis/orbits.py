"""What a map does in the long run: cycles, orbit diagrams and Lyapunov exponents."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from .. import inputs
from ..compiled import UNDEFINED, Array
from ..errors import ModelError
from ..model import Model, check_model
from ..names import resolve
from ..progress import progress
from ..tables import Table, Tabular
from .equilibrium import search
from .simulation import simulate, starting_point
from .steady import Steady
from .watch import HUGE

_SWEEPS = {"up": (1,), "down": (-1,), "both": (1, -1), "restart": (0,)}
_SETTLE = 12  # steps at each value while the state is carried along a sweep


def require_map(model: Model, what: str, instead: str) -> None:
    check_model(model)
    if not model.discrete:
        raise ModelError(f"{what} for maps, and this model is a flow. Use {instead}.")


@dataclass(frozen=True, repr=False, eq=False)
class Orbit(Tabular):
    """A cycle of a map: its points `x`, a row each, in the order in which they are visited.

    `multipliers` are the eigenvalues of one whole lap. `stable` is None where they cannot decide.
    """

    model: Model
    x: Array
    multipliers: Array
    stable: bool | None
    kind: str

    @property
    def period(self) -> int:
        return len(self.x)

    def __getitem__(self, name: str) -> Array:
        return self.model.evaluate(name, self.x.T)

    def __array__(self, dtype: Any = None, copy: Any = None) -> Array:
        return np.array(self.x, dtype)

    def table(self) -> Table:
        return Orbits([self]).table()


class Orbits(Tabular, list[Orbit]):
    note = ""

    def __array__(self, dtype: Any = None, copy: Any = None) -> Array:
        return np.array([orbit.x for orbit in self], dtype)

    def table(self) -> Table:
        if not self:
            return Table((), [], "There is no cycle of that period within the bounds.")
        rows = [(*orbit.x.T, orbit.kind, orbit.multipliers) for orbit in self]
        return Table((*self[0].model.states, "type", "multipliers"), rows, self.note)


def periodic_orbits(model: Model, period: int) -> Orbits:
    """The cycles within the bounds that repeat after `period` steps and no sooner."""
    require_map(model, "Cycles of a whole period are", "sl.limit_cycle")
    period = inputs.whole_number(period, "the period", 1, 16)
    points = search(Steady(model, period=period), effort=min(period, 4))
    orbits, floor = Orbits(), 1e-13 * np.ptp(model.box(window=True), axis=0)
    orbits.note = points.note
    for e in points:
        lap = simulate(model, e.state, period, partial=True).x[:period]

        def visits(x: Array, first: Array = lap[0]) -> bool:
            return bool((np.abs(x - first) <= 1e-7 * np.abs(first) + floor).all(1).any())

        if len(lap) == period and not visits(lap[1:]) and not any(visits(o.x) for o in orbits):
            orbits.append(Orbit(model, lap, e.eigenvalues, e.stable, e.kind))
    return orbits


@dataclass(frozen=True, repr=False, eq=False)
class OrbitDiagram(Tabular):
    """Where a map settles for each of a parameter's `values`.

    `x` has the axes (sweep, kept step, value, state). It is NaN where the orbit blew up.
    """

    model: Model
    parameter: str
    values: Array
    sweeps: tuple[str, ...]
    x: Array

    def _parameters(self) -> list[Any]:
        return self.model.values_along(self.parameter, self.values)

    def __getitem__(self, name: str) -> Array:
        """A state or a formula, with the axes (sweep, kept step, value)."""
        return self.model.evaluate(name, np.moveaxis(self.x, -1, 0), p=self._parameters())

    def __array__(self, dtype: Any = None, copy: Any = None) -> Array:
        return np.array(self.x, dtype)

    @cached_property
    def lyapunov(self) -> Array:
        """The largest Lyapunov exponent over 500 more steps, with the axes (sweep, value)."""
        return _exponent(self.model, np.moveaxis(self.x[:, -1], -1, 0), self._parameters(), 500)

    @property
    def message(self) -> str:
        lost = self.values[np.isnan(self.x[:, -1]).any((0, 2))]
        if not len(lost):
            return ""
        return (
            f"The orbit blows up or has no value at {len(lost)} values of {self.parameter}, "
            f"from {lost[0]:.4g} to {lost[-1]:.4g}. They are left blank."
        )

    def table(self) -> Table:
        rows = [
            (sweep, *self.values[[0, -1]], len(self.values), self.x.shape[1])
            for sweep in self.sweeps
        ]
        header = ("sweep", f"lowest {self.parameter}", "highest", "values", "steps kept")
        return Table(header, rows, f"{self.message} Draw it with sl.plot.".strip())


def orbit_diagram(
    model: Model,
    parameter: str,
    range: Any = None,
    *,
    start: Any = None,
    sweep: str = "both",
    values: int = 700,
    steps: int = 700,
    keep: int = 200,
) -> OrbitDiagram:
    """Runs the map for `steps` at each of `values` values, and keeps the last `keep` states.

    A `sweep` "up" or "down" begins at each value from where the last one left off, as in a slow
    experiment. "both" shows hysteresis, and "restart" begins at `start` every time.
    """
    require_map(model, "Orbit diagrams are", "sl.bifurcations")
    model.require_autonomous("orbit diagram")
    parameter, span = model.varied(parameter, range)
    directions = _SWEEPS[resolve(sweep, _SWEEPS, "sweep")]
    grid = np.linspace(*span, inputs.whole_number(values, "values", 2, 100_000))
    steps = inputs.whole_number(steps, "steps", 1, 1_000_000)
    keep = min(steps, inputs.whole_number(keep, "keep", 1, 100_000))
    if len(grid) * keep * len(model.states) > 4e7 or len(grid) * steps > 1e9:
        raise ModelError("That is too many points. Ask for fewer values or steps, or keep fewer.")
    if start is None and model.start is None and model.bounds:
        start = np.array([0.69, 0.31]) @ model.box(window=True)
    x0, index = starting_point(model, start), list(model.parameters).index(parameter)

    x = np.stack([_carried(model, index, grid, x0, way) for way in directions], 1)
    p = model.values_along(parameter, grid)
    kept, f = np.empty((len(directions), keep, len(grid), len(x0))), model.compiled.rhs.arrays
    with progress("Iterating") as report:
        for step in np.arange(keep - steps, keep):
            x = f(0.0, x, p)
            if step >= 0:
                kept[:, step] = np.moveaxis(x, 0, -1)
            report(f"{1 + (step - keep) / steps:.0%}")
    lost = ~(np.abs(x) < HUGE).all(0)
    kept.transpose(0, 2, 1, 3)[lost] = np.nan
    names = tuple({1: "up", -1: "down", 0: "restart"}[way] for way in directions)
    return OrbitDiagram(model, parameter, grid, names, kept)


def _carried(model: Model, index: int, grid: Array, x0: Array, way: int) -> Array:
    """A start for each value, carried over from the value before it."""
    if not way:
        return np.tile(x0[:, None], len(grid))
    f, p = model.compiled.rhs.floats, list(model.parameters.values())
    x, starts = x0.tolist(), list[list[float]]()
    for p[index] in grid[::way].tolist():
        # A few immigrants, or an orbit would stay on an equilibrium that has become unstable.
        x = [old + 1e-4 * (new - old) for old, new in zip(x, x0.tolist(), strict=True)]
        try:
            for _ in range(_SETTLE if starts else 300):
                x = f(0, x, p)
        except UNDEFINED:
            x = [np.nan] * len(x)
        if not sum(map(abs, x)) < HUGE:
            x = x0.tolist()
        starts.append(x)
    return np.array(starts[::way], float).T * (1 - 1e-6) + 1e-6 * x0[:, None]


def lyapunov(model: Model, start: Any = None, steps: int = 5000) -> float:
    """A map's largest Lyapunov exponent: the mean growth a step of the log of a small difference.

    Above zero means chaos. The first 1000 steps are left out.
    """
    require_map(model, "Lyapunov exponents are computed", "sl.limit_cycle for its multipliers")
    model.require_autonomous("Lyapunov exponent")
    steps = inputs.whole_number(steps, "steps", 10, 500_000)
    x, n = simulate(model, start, 1000 + steps).x[950:-1], len(model.states)
    jacobians = model.compiled.jacobian.arrays(0.0, x.T, model.values).T.reshape(-1, n, n)
    v, growth = np.sqrt(np.arange(1.0, n + 1)), []
    for J in jacobians:
        v = J @ v
        growth.append(np.sqrt(v @ v))
        if not growth[-1]:
            return -np.inf
        v /= growth[-1]
    return float(np.log(growth[50:]).mean())


def _exponent(model: Model, x: Array, p: list[Any], steps: int) -> Array:
    n, linear = len(x), model.compiled.linearised().arrays
    v, total = (
        np.ones_like(x) * np.sqrt(np.arange(1.0, n + 1))[:, None, None],
        np.zeros(x.shape[1:]),
    )
    with np.errstate(all="ignore"):
        for step in range(-40, steps):
            rows = linear(0.0, x, p).reshape(n, n + 1, *x.shape[1:])
            x, v = rows[:, 0], (rows[:, 1:] * v).sum(1) + 1e-150
            size = np.sqrt((v * v).sum(0))
            v /= size
            if step >= 0:
                total += np.log(size)
    return total / steps

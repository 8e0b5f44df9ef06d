"""Branches of limit cycles, followed from their Hopf points."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
from scipy.optimize import brentq

from ..compiled import Array
from ..errors import SolverError
from ..inputs import Range
from ..model import Model
from ..progress import progress
from ..tables import Table, Tabular
from .collocation import DEGREE, Loop, interpolate, log_signs, node_times
from .steady import Steady
from .tracing import parameter_scale

_ERROR = 1e-7
_BUDGET = 150_000  # mesh intervals times states, summed over all tries at a step
_FIRST, _LONGEST = 2e-3, 0.15

Birth = tuple[float, Array, float]  # the parameter's value, the state and the period


@dataclass(frozen=True)
class CyclePoint:
    """A bifurcation of `kind` "cycle_fold", "cycle_branch", "period_doubling" or "torus"."""

    kind: str
    value: float
    period: float
    index: int = field(repr=False)


@dataclass(frozen=True, repr=False, eq=False)
class CycleBranch(Tabular):
    """A family of cycles, with an entry of `values`, `period`, `stable` and `loops` for each.

    `stable[i]` is about the stretch from cycle i to the next. `end` is "range", "hopf",
    "period" (it diverges), "explosion", "bounds" or "unfinished", and `message` explains it.
    """

    model: Model
    parameter: str
    loops: list[Loop]
    stable: Array
    points: list[CyclePoint]
    end: str
    message: str

    @property
    def values(self) -> Array:
        return np.array([loop.extra[1] for loop in self.loops])

    @property
    def period(self) -> Array:
        return np.array([loop.period for loop in self.loops])

    def envelope(self, name: str) -> tuple[Array, Array]:
        """The lowest and the highest value on each cycle, of a state or a formula."""
        orbits = [loop.sampled(8)[1] for loop in self.loops]
        lengths = [len(x) for x in orbits]
        p = self.model.values_along(self.parameter, np.repeat(self.values, lengths))
        values, starts = (
            self.model.evaluate(name, np.vstack(orbits).T, p=p),
            np.cumsum([0, *lengths[:-1]]),
        )
        return np.minimum.reduceat(values, starts), np.maximum.reduceat(values, starts)

    def __array__(self, dtype: Any = None, copy: Any = None) -> Array:
        return np.array(np.column_stack([self.values, self.period]), dtype)

    def table(self) -> Table:
        cuts = [0, *np.flatnonzero(np.diff(self.stable)) + 1, len(self.loops) - 1]
        values, period = self.values, self.period
        rows = [
            (values[i], values[j], self.stable[i], f"{period[i]:.4g} to {period[j]:.4g}")
            for i, j in pairwise(cuts)
        ]
        return Table((f"from {self.parameter}", "to", "stable", "period"), rows, self.message, 6)


class _Step(NamedTuple):
    """A cycle, and the branch's direction there."""

    loop: Loop
    du: Array
    d_extra: Array


def follow_cycles(
    model: Model, parameter: str, span: Range, births: list[Birth]
) -> list[CycleBranch]:
    """A branch from each Hopf point, but only one where a branch joins two."""
    branches, left = [], list(births)
    with np.errstate(all="ignore"), progress(f"Following cycles in {parameter}") as report:
        while left:
            branches.append(
                _Follower(Steady(model, parameter), span, left.pop(0)).run(left, report)
            )
    return branches


class _Follower:
    def __init__(self, system: Steady, span: Range, birth: Birth) -> None:
        self.system, self.span, self.birth = system, span, birth
        self.width = np.ptp(system.model.box(window=True), axis=0)
        self.signs = log_signs(system.model.with_parameters({system.free[0]: birth[0]}), birth[1])
        self.level = np.where(self.signs, 1, np.where(birth[1], np.abs(birth[1]), self.width / 4))
        self.size, self.weight = parameter_scale(*span)
        self.spent = 0

    def at_hopf(self, birth: Birth) -> _Step:
        """The cycle of no size at a Hopf point, and the ellipse along which it grows."""
        value, x, period = birth
        values, vectors = np.linalg.eig(self.system.at(np.r_[x, value])[1][:, :-1])
        q = vectors[:, np.argmin(np.abs(values - 2j * np.pi / period))] / np.where(self.signs, x, 1)
        mesh = np.linspace(0, 1, 17)
        u = np.tile(np.where(self.signs, np.log(np.abs(x)), x), (16, DEGREE, 1))
        ellipse = (q * np.exp(2j * np.pi * node_times(mesh))[..., None]).real
        loop = Loop(self.system, self.signs, mesh, u, np.array([math.log(period), value]))
        return _Step(loop, ellipse, np.zeros(2))

    def weights(self, loop: Loop) -> tuple[Array, Array]:
        """Of squared changes in u and in (log period, parameter), in the length of a step."""
        scale = np.maximum(loop.amplitude, self.level)
        slope = math.hypot(loop.extra[1], self.size) / self.weight
        return np.diff(loop.mesh)[:, None, None] / (scale**2 * DEGREE), np.array([0.5, slope**-2])

    def unit(self, step: _Step) -> _Step:
        for_u, for_extra = self.weights(step.loop)
        norm = math.sqrt((for_u * step.du**2).sum() + for_extra @ step.d_extra**2)
        return _Step(step.loop, step.du / norm, step.d_extra / norm)

    def advance(self, step: _Step, h: float, pinned: bool = False) -> _Step | None:
        """The cycle a distance `h` on. If `pinned`, at exactly the predicted parameter value."""
        for_u, for_extra = self.weights(step.loop)
        self.spent += 100 + step.loop.u.size // DEGREE
        row = (for_u * step.du, for_extra * step.d_extra)
        if pinned:
            row = (0 * step.du, np.array([0, step.d_extra[1]]))
        result = step.loop.moved(h * step.du, h * step.d_extra).corrected(row, tolerance=2e-5)
        return result and self.unit(_Step(*result))

    def turn(self, old: _Step, new: _Step) -> float:
        for_u, for_extra = self.weights(old.loop)
        return math.sqrt(
            (for_u * (new.du - old.du) ** 2).sum() + for_extra @ (new.d_extra - old.d_extra) ** 2
        )

    def run(self, others: list[Birth], report: Callable[[str], None]) -> CycleBranch:
        step = self.unit(self.at_hopf(self.birth))
        loops, rates, points = [step.loop], [np.zeros(self.system.n - 1)], []
        h, end = _FIRST, "unfinished"
        while self.spent < _BUDGET:
            value = step.loop.extra[1]
            report(f"{self.system.free[0]} = {value:.5g}")
            edge = self.span[bool(step.d_extra[1] > 0)]
            to_edge = (edge - value) / step.d_extra[1] if step.d_extra[1] else math.inf
            to_nothing = self.distance_to_nothing(step)
            h = min(h, 0.6 * to_nothing)
            new = self.advance(step, min(h, to_edge), pinned=to_edge <= h)
            if (
                new is None
                or (turn := self.turn(step, new)) > (0.4 if len(loops) > 1 else 0.8)
                or not self.inside(new)
            ):
                h = min(h, to_edge) / 2
                if h < 1e-7:
                    break
                continue
            growth = _growth(new.loop)
            if (
                len(loops) > 1
                and (growth > 0).sum() != (rates[-1] > 0).sum()
                and (found := self.locate(step, min(h, to_edge), rates[-1], growth))
            ):
                points.append(
                    CyclePoint(found[0], float(found[1].extra[1]), found[1].period, len(loops))
                )
                loops.append(found[1])
                rates.append(_growth(found[1]))
            loops.append(new.loop)
            rates.append(growth)
            mesh, fits = new.loop.better_mesh(_ERROR)
            if to_edge <= h:
                end = "range"
            elif to_nothing < 4 * _FIRST:
                end = "hopf"
                loops.append(self.at_hopf(self.nearest(new.loop, others)).loop)
                rates.append(growth)
            elif self.diverges(loops):
                end = "period"
            elif self.explodes(loops):
                end = "explosion"
            elif (
                np.ptp(new.loop.states(new.loop.u), axis=(0, 1))
                > 100 * np.ptp(self.system.model.box(), axis=0)
            ).any():
                end = "bounds"
            if end != "unfinished" or not fits:
                break
            du = interpolate(new.loop.mesh, new.du, node_times(mesh))
            step = self.unit(_Step(new.loop.on(mesh), du, new.d_extra))
            h = min(_LONGEST, h * min(2, max(0.7, 0.2 / (turn + 1e-9))))
        largest = np.array(rates)[:, 0]
        growth = np.append(largest[:-1] + largest[1:], largest[-2:].sum())
        # The smallest cycles are too nearly neutral to tell: they take after the next that is not.
        clear = np.append(np.flatnonzero(np.abs(growth) > 1e-7), len(growth) - 1)
        stable = growth[clear[np.searchsorted(clear, np.arange(len(growth)))]] < -1e-9
        model, name = self.system.model, self.system.free[0]
        return CycleBranch(model, name, loops, stable, points, end, _ending(end, name, loops[-1]))

    def inside(self, step: _Step) -> bool:
        slack = 1e-9 * (self.span[1] - self.span[0])
        return bool(self.span[0] - slack <= step.loop.extra[1] <= self.span[1] + slack)

    def distance_to_nothing(self, step: _Step) -> float:
        """How far on the cycle would shrink to a point, as it does at another Hopf point."""
        centred = step.loop.u - step.loop.u.mean((0, 1))
        weights = self.weights(step.loop)[0]
        size, change = (weights * centred**2).sum(), (weights * centred * step.du).sum()
        return -size / change if change < 0 and size > 1e-20 else math.inf

    def nearest(self, loop: Loop, others: list[Birth]) -> Birth:
        """The Hopf point into which `loop` is shrinking, which then needs no branch of its own."""
        x, value = loop.states(loop.u.mean((0, 1))), loop.extra[1]
        for index, (at, state, period) in enumerate(others):
            close = np.abs(state - x) < 0.05 * (np.abs(x) + self.width / 100)
            if (
                close.all()
                and abs(period / loop.period - 1) < 0.02
                and abs(at - value) < 0.01 * np.ptp(self.span)
            ):
                return others.pop(index)
        return value, x, loop.period

    def diverges(self, loops: list[Loop]) -> bool:
        """Whether the period has doubled while the parameter all but stood still."""
        last, shortest = loops[-1], min(loop.period for loop in loops)
        if last.period < 8 * shortest:
            return False
        # Below this depth a logarithm's exponential is about to underflow.
        deep = (last.u[:, :, last.signs != 0] < -550).any()
        return self.lingers(last) and bool(
            self.drift(loops, 2) < 1e-4 or deep or last.period > 2000 * shortest
        )

    def lingers(self, loop: Loop) -> bool:
        """Whether the cycle all but stops. A slow drift would cover its extent within a period."""
        x = loop.states(loop.u[:, 0])
        speed = np.abs(loop.field(loop.u[:, 0])[0] * np.where(loop.signs, x, 1))
        return bool((speed / (np.ptp(x, axis=0) + 1e-300)).max(1).min() * loop.period < 0.05)

    def explodes(self, loops: list[Loop]) -> bool:
        """Whether the cycles are canards, whose multipliers are lost with three or more states."""
        return self.system.n > 2 and self.drift(loops, 1.03) < 2e-8 and not self.lingers(loops[-1])

    def drift(self, loops: list[Loop], factor: float) -> float:
        """The parameter's relative change since the period was `factor` times less."""
        last = loops[-1]
        for loop in reversed(loops):
            if loop.period * factor < last.period:
                return abs(last.extra[1] - loop.extra[1]) / math.hypot(last.extra[1], self.size)
        return math.inf

    def locate(self, step: _Step, h: float, before: Array, after: Array) -> tuple[str, Loop] | None:
        """The cycle within the last step at which a multiplier leaves or enters the unit circle."""
        index = int(np.argmax((before > 0) != (after > 0)))

        def at(distance: float) -> Loop:
            if (found := self.advance(step, distance)) is None:
                raise SolverError("lost")
            return found.loop

        # Beside a huge multiplier the others are rounding error.
        if max(abs(before[index]), abs(after[index])) < 1e-6 or (
            index and max(before[0], after[0]) > 15
        ):
            return None
        try:
            loop = at(
                brentq(lambda s: _growth(at(s))[index], 0, h, xtol=1e-7 * h, maxiter=30, disp=False)
            )
        except ValueError:
            return None
        value = loop.multipliers()[index]
        if abs(abs(value) - 1) > 1e-3:
            return None
        kind = "torus" if value.imag else "period_doubling" if value.real < 0 else "cycle_fold"
        turned = (ahead := self.advance(step, h)) and ahead.d_extra[1] * step.d_extra[1] < 0
        # A multiplier also passes 1 where another branch of cycles crosses this one.
        return (
            "cycle_branch" if kind == "cycle_fold" and not turned and self.system.n > 2 else kind
        ), loop


def _growth(loop: Loop) -> Array:
    return np.log(np.abs(loop.multipliers()) + 1e-300)


def _ending(end: str, name: str, last: Loop) -> str:
    at, period = f"{name} = {last.extra[1]:.6g}", f"{last.period:.4g}"
    return {
        "range": f"The cycles go on to the end of the range, {at}.",
        "hopf": f"The cycles shrink into another Hopf point at {at}.",
        "period": f"The period grows without limit near {at}; it was followed to {period}.",
        "explosion": f"At {at} the cycles swell while {name} stands still (a canard "
        "explosion, or cycles round a centre). Larger ones were not followed.",
        "bounds": f"The cycles grow far beyond the bounds near {at}.",
        "unfinished": f"The cycles could not be followed past {at}, where the period is {period}.",
    }[end]

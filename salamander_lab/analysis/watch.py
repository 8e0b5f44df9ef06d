"""What watches over a solver: its budget, and words for each way in which a run can end early."""

import math
from collections.abc import Callable

import numpy as np

from ..compiled import UNDEFINED, Array
from ..errors import ModelError
from ..model import Model
from ..tables import show

HUGE = 1e100
SPENT = "The solver ran out of steps"
_LOOKS = 32


class Watched:
    """The right-hand side for LSODA, which keeps the budget and sees a blow-up coming.

    A state with x' = x g is integrated as u = log(x/x0), so that it keeps its sign and its digits
    however small it gets. Once there is a `verdict`, NaN makes the solver stop.
    """

    def __init__(self, model: Model, x0: Array, budget: int) -> None:
        self.model, self.x0, self.budget = model, x0, budget
        self.logged, self.f = model.compiled.has_rate, model.compiled.logarithmic.floats
        self.p = [*model.parameters.values(), *x0.tolist(), *(x0 != 0).astype(float).tolist()]
        self.sizes = _sizes(model, x0)
        self.far = 1e6 * np.maximum(np.abs(x0), self.sizes)
        self.limits = np.where(
            self.logged, np.log(self.far / (np.abs(x0) + 1e-290)), self.far
        ).tolist()
        self.alarms = 0
        self.report: Callable[[str], None] = lambda _: None
        self.undefined, self.verdict = False, ""

    def states(self, u: Array) -> Array:
        return np.where(self.logged, self.x0 * np.exp(u), u)

    def callback(self) -> Callable[[Array, float], list[float]]:
        """A closure, because it is called thousands of times a picture."""
        f, p, calls, next_look = self.f, self.p, 0, 0

        def rhs(u: Array, t: float) -> list[float]:
            nonlocal calls, next_look
            calls += 1
            try:
                rates = f(t, u.tolist(), p)
            except UNDEFINED:
                self.undefined = True
                rates = [HUGE] * len(u)  # makes the solver reject this step and try a shorter one
            if calls < next_look:
                return rates
            if not self.verdict:
                self.inspect(u, t, rates, calls)
            next_look = 0 if self.verdict else calls + 23
            return [math.nan] * len(u) if self.verdict else rates

        return rhs

    def inspect(self, u: Array, t: float, rates: list[float], calls: int) -> None:
        """A huge state that doubles in no time, three looks in a row, is blowing up."""
        if calls > 20_000:
            self.report(f"t = {t:.3g}")
        if calls > self.budget:
            stuck = rates[0] == HUGE
            self.verdict = no_value(self.model, t, self.states(u)) if stuck else _spent(t)
        if self.verdict or rates[0] == HUGE:
            return
        for value, rate, limit, logged in zip(
            u.tolist(), rates, self.limits, self.logged, strict=True
        ):
            huge = (value if logged else abs(value)) > limit
            if huge and t * (rate if logged else rate / value) > 1e5:
                self.alarms += 1
                if self.alarms == 3:
                    self.verdict = blow_up(self.model, t, self.states(u))
                return
        self.alarms = 0

    def explain(self, t: float, x: Array) -> str:
        """Why the solver went no further than `t`, where the state was `x`."""
        if self.verdict:
            return self.verdict
        if (np.abs(x) > self.far).any():
            return blow_up(self.model, t, x)
        if self.undefined:
            return no_value(self.model, t, x)
        return (
            f"The solver could not get past t = {t:.4g}, where {show(self.model.named(x))}. The "
            "solution may blow up or jump there. Check for a division by something that nears zero."
        )


def step_to_see_growth(model: Model, t: Array, x: Array, steps: Array) -> float | None:
    """A step that follows the growing modes which the `steps` up to t[1:] were too long to see.

    A stiff method's long steps damp a small disturbance even where it should grow, so that a run
    can come to rest on an unstable equilibrium. None if that did not happen.
    """
    if not steps.any():
        return None
    elapsed = np.abs(t[1:] - t[0])
    at = np.searchsorted(elapsed, np.linspace(elapsed[0], elapsed[-1], _LOOKS))
    # A state that never moved, such as an absent species, has no disturbance to grow.
    moved = np.ptp(x, axis=0) > 0
    compiled, n = model.compiled, len(model.states)
    here = (t[at + 1], x[at + 1].T, list(model.parameters.values()))
    try:
        jacobians = compiled.jacobian.arrays(*here).T.reshape(-1, n, n)
    except ModelError:
        return None  # equations without derivatives can still be simulated
    # Taking the logarithm of a state takes its growth rate off the diagonal.
    with np.errstate(all="ignore"):
        rates = np.where(compiled.has_rate, compiled.rhs.arrays(*here).T / x[at + 1], 0)
        jacobians = (jacobians - rates[:, None] * np.eye(n))[:, moved][:, :, moved]
    jacobians[~np.isfinite(jacobians).all((1, 2))] = 0
    modes = np.linalg.eigvals(jacobians) * np.sign(t[-1] - t[0])
    size = np.abs(modes)
    missed = modes.real > 1e-7 * size.max(1, keepdims=True, initial=0)
    missed &= size * np.abs(steps[at, None]) > 1
    # A brief instability does no harm. Ask for a 150-fold growth within one stretch of the run.
    growth = np.where(missed, modes.real, 0).max(1, initial=0) * elapsed[-1] / _LOOKS
    if max(map(np.sum, np.split(growth, np.flatnonzero(growth == 0)))) < 5:
        return None
    # Near rest the method falls to first order, which damps a mode at four times this step.
    fastest = max(modes[missed], key=np.real)
    return float(fastest.real / abs(fastest) ** 2 / 2)


def _sizes(model: Model, x0: Array) -> Array:
    """A typical size for each state, erring on the small side."""
    widths = [np.ptp(model.window.get(name, (0, np.inf))) for name in model.states]
    sizes = np.minimum(np.where(x0 != 0, np.abs(x0), np.inf), widths)
    return np.where(np.isfinite(sizes), sizes, np.abs(x0).max() or 1e-3)


def _spent(t: float) -> str:
    return (
        f"{SPENT} near t = {t:.4g}: the solution jumps, or changes too often for this length of "
        "run. Shorten the run, or make the fastest rate smaller."
    )


def blow_up(model: Model, t: float, x: Array) -> str:
    name = model.states[int(np.argmax(np.abs(x)))]
    return (
        f"The solution blows up: {name} grows without limit near t = {t:.4g}. Stop before then, "
        "start elsewhere, or add a term that limits growth."
    )


def no_value(model: Model, t: float, x: Array) -> str:
    return (
        f"The equations have no value near t = {t:.4g}, where {show(model.named(x))}. Look for a "
        "division by zero, an overflow, or a root or logarithm of a negative number."
    )

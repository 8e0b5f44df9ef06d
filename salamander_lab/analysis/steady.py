"""The equations that an equilibrium satisfies, with their derivatives and rounding error."""

from typing import Any

import numpy as np
import sympy as sp

from ..compiled import UNDEFINED, Array
from ..model import Model

EPSILON = float(np.finfo(float).eps)


class Steady:
    """F(y) = 0, where F is f for a flow, and f applied `period` times, less x, for a map.

    y holds the states and then the `free` parameters, with a column a point.
    """

    def __init__(self, model: Model, *free: str, period: int = 1) -> None:
        model.require_autonomous("equilibria")
        self.model, self.free, self.period = model, free, period
        self.n = len(model.states)
        self._indices = [list(model.parameters).index(name) for name in free]
        self._linear = model.compiled.linearised(*self._indices)
        self._values, self._numbers = list(model.parameters.values()), list(model.values)
        self._identity = np.eye(self.n, self.n + len(free))
        self._can_underflow = any(f.has(sp.exp) for f in model.compiled.equations)

    def parameters(self, y: Any) -> list[Any]:
        # As numpy numbers, so that a division by zero gives infinity and not an exception.
        p = self._numbers.copy()
        for index, value in zip(self._indices, y[self.n :], strict=True):
            p[index] = value
        return p

    def __call__(self, y: Array, p: Any = None) -> tuple[Array, Array]:
        """F, with a column a point, and its derivative by y, a matrix a point."""
        n, p = self.n, self.parameters(y) if p is None else p
        x, total = y[:n], None
        for _ in range(self.period):
            rows = self._linear.arrays(0.0, x, p).reshape(n, len(y) + 1, -1)
            x, slope = rows[:, 0], rows[:, 1:].transpose(2, 0, 1)
            if total is not None:
                with np.errstate(all="ignore"):
                    chained = slope[:, :, :n] @ total
                    chained[:, :, n:] += slope[:, :, n:]
                slope = chained
            total = slope
        return (x - y[:n], slope - self._identity) if self.model.discrete else (x, slope)

    def at(self, y: Array) -> tuple[Array, Array]:
        """The same for one point, several times faster."""
        if self.period > 1:
            F, J = self(y[:, None])
            return F[:, 0], J[0]
        n, values, p = self.n, y.tolist(), self._values.copy()
        for index, value in zip(self._indices, values[n:], strict=True):
            p[index] = value
        try:
            rows = np.array(self._linear.floats(0.0, values[:n], p), float).reshape(n, -1)
        except UNDEFINED:
            rows = np.full((n, len(y) + 1), np.nan)
        if self.model.discrete:
            return rows[:, 0] - y[:n], rows[:, 1:] - self._identity
        return rows[:, 0], rows[:, 1:]

    def rounding(self, y: Array, J: Array) -> Array:
        """How far from zero F may be at a root, through rounding alone."""
        x = y[: self.n]
        with np.errstate(all="ignore"):
            slopes = np.nan_to_num(np.abs(J[:, :, : self.n]), posinf=0)
            size = np.einsum("mij,jm->im", slopes, np.abs(x))
            if self.model.discrete:
                size += np.abs(x)
            return EPSILON * (
                size + self.model.compiled.magnitude.arrays(0.0, x, self.parameters(y))
            )

    def holds(self, y: Array, slack: float = 200) -> Array:
        """Which points are roots, to within `slack` rounding errors."""
        F, J = self(y)
        rounding = self.rounding(y, J)
        good: Any = ((np.abs(F) <= slack * rounding) & np.isfinite(rounding)).all(0)
        if self._can_underflow:  # exp(-1000) is zero to a computer, and no root
            good &= (rounding > 1e-280).all(0) | (y[: self.n] == 0).any(0)
        return good

    def eigenvalues(self, J: Array) -> Array:
        """Those of the model's Jacobian, from F's derivative. NaN where it has no value."""
        square = J[..., : self.n] + self.model.discrete * self._identity[:, : self.n]
        finite: Any = np.isfinite(square).all((-1, -2))
        if finite.all():
            return np.linalg.eigvals(square)
        values = np.linalg.eigvals(np.where(finite[..., None, None], square, 0))
        return np.where(finite[..., None], values, np.nan)

    def growth(self, eigenvalues: Array) -> Array:
        """Above zero for each eigenvalue that makes a disturbance grow."""
        return np.abs(eigenvalues) - 1 if self.model.discrete else eigenvalues.real

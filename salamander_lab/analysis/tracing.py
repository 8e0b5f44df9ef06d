"""Follows the curve on which m equations in m + 1 unknowns hold: pseudo-arclength continuation."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy.linalg.lapack import dgesv
from scipy.optimize import brentq

from ..compiled import Array

LONGEST, _SHORTEST = 0.2, 1e-9
_TURN = 0.2  # radians a step
_MOST_STEPS = 3000

Equations = Callable[[Array], tuple[Array, Array]]
Test = Callable[[Array, Array], float]


class Stretch:
    """Coordinates z = weight asinh(y/size): linear near zero and logarithmic far from it.

    One step length in z then suits values that differ by many orders of magnitude.
    """

    def __init__(self, size: Array, weight: Array) -> None:
        self.size, self.weight = size, weight

    def z(self, y: Array) -> Array:
        return self.weight * np.arcsinh(y / self.size)

    def y(self, z: Array) -> Array:
        return self.size * np.sinh(z / self.weight)

    def slope(self, y: Array) -> Array:
        return np.hypot(y, self.size) / self.weight


def parameter_scale(low: float, high: float) -> tuple[float, float]:
    """The size and weight that make a parameter's range at least 20 steps long."""
    size = min(abs(low), abs(high)) if low * high > 0 else (high - low) / 10
    size = max(size, (high - low) * 1e-8)
    return size, max(0.5, 20 * LONGEST / (math.asinh(high / size) - math.asinh(low / size)))


class Node(NamedTuple):
    """A point of a curve and its unit tangent. `sign` changes where another curve crosses."""

    z: Array
    tangent: Array
    sign: float = 0.0


def _dot(a: Array, b: Array) -> Array:
    """Row by row, as a column. A matrix product sums short rows far faster than `sum` does."""
    return (a * b) @ np.ones((a.shape[-1], 1))


def hermite(z0: Array, t0: Array, z1: Array, t1: Array, s: Array | float) -> tuple[Array, Array]:
    """The cubic between two nodes, and its direction, at a share `s` of the way."""
    return _cubic(z0, t0, z1, t1)(s)


def _cubic(
    z0: Array, t0: Array, z1: Array, t1: Array
) -> Callable[[Array | float], tuple[Array, Array]]:
    chord = z1 - z0
    length = np.sqrt(_dot(chord, chord))
    first = length * t0
    third = first + length * t1 - 2 * chord
    second = chord - first - third
    bend, twist = 2 * second / length, 3 * third / length
    return lambda s: (z0 + s * (first + s * (second + s * third)), t0 + s * (bend + s * twist))


@dataclass
class Tracer:
    """`equations` gives F and its derivative at z. `box` has a row of lows and one of highs.

    `crosses` says whether two nodes of opposite sign lie on one curve, through a true crossing.
    """

    equations: Equations
    box: Array
    crosses: Callable[[Node, Node], bool] = lambda a, b: True
    tolerance: float = 1e-7

    def correct(self, z: Array, normal: Array) -> Node | None:
        """The point of the curve in the plane through z that is perpendicular to `normal`."""
        size = len(z)
        matrix, right, last = np.empty((size, size)), np.zeros((size, 2)), math.inf
        matrix[-1], right[-1, 1] = normal, 1
        for _ in range(9):
            right[:-1, 0], matrix[:-1] = self.equations(z)
            factors, pivots, solution, singular = dgesv(matrix, right)
            step, tangent = solution.T
            length = math.sqrt(step @ step)
            if singular or not length < min(0.7 * last, 1):
                return None
            z, last = z - step, length
            if length < self.tolerance:
                flips = sum(i != row for i, row in enumerate(pivots.tolist()))
                flips += sum(entry < 0 for entry in factors.diagonal().tolist())
                return Node(z, tangent / math.sqrt(tangent @ tangent), (-1) ** flips)
        return None

    def begin(self, z: Array) -> Node | None:
        J = self.equations(z)[1]
        if not np.isfinite(J).all():
            return None
        tangent = np.linalg.svd(J / (np.abs(J).max(1, keepdims=True) + 1e-300))[2][-1]
        return self.correct(z, tangent if tangent[-1] >= 0 else -tangent)

    def outside(self, z: Array) -> Array:
        """How far z lies beyond the box; below zero inside it."""
        return np.maximum(self.box[0] - z, z - self.box[1]).max(-1)

    def curve(self, first: Node) -> tuple[list[Node], list[str]]:
        """The whole curve through `first`, and why each of its ends is one, if not the box."""
        forward, stop = self._follow(first)
        if stop == "closed":
            return forward, ["", ""]
        backward, start = self._follow(Node(first.z, -first.tangent, -first.sign))
        turned = [Node(z, -tangent, -sign) for z, tangent, sign in backward[:0:-1]]
        return turned + forward, [start, stop]

    def _follow(self, first: Node) -> tuple[list[Node], str]:
        nodes, h, bend = [first], LONGEST / 4, np.zeros(len(first.z))
        for _ in range(_MOST_STEPS):
            last = nodes[-1]
            guess = last.z + h * (last.tangent + h / 2 * bend)
            new = self.correct(guess, last.tangent)
            turn = math.inf
            if new is not None:
                turn = max(math.dist(new.tangent, last.tangent), 3 * math.dist(new.z, guess) / h)
                if turn <= _TURN and new.sign != last.sign and not self.crosses(last, new):
                    turn = math.inf  # it has jumped to a curve that passes close by
            # A turn that stays sharp however short the step is a corner, as from abs or max.
            if new is None or turn > (_TURN if h > 1e-6 else 30):
                h /= 2
                if h < _SHORTEST:
                    return nodes, "" if self._at_edge(last) else "stuck"
                continue
            if len(nodes) > 3 and _passes(last, new, first):
                return [*nodes, first], "closed"
            nodes.append(new)
            if self.outside(new.z) > 1e-6:
                return nodes, ""
            bend = (new.tangent - last.tangent) / h * (turn <= _TURN)
            h = min(LONGEST, h * min(2, max(0.7, 0.7 * _TURN / (turn + 1e-9))))
        return nodes, "budget"

    def _at_edge(self, node: Node) -> bool:
        return bool(self.outside(node.z + 1e-3 * node.tangent) > 1e-9)

    def edge(self, a: Node, b: Node) -> Node | None:
        """Where the curve leaves the box between two nodes, of which one is outside."""
        inner, outer = (a, b) if self.outside(a.z) < self.outside(b.z) else (b, a)
        wall = np.clip(outer.z, *self.box)
        with np.errstate(all="ignore"):
            shares = (wall - inner.z) / (outer.z - inner.z)
        i = int(np.argmin(np.where(np.abs(wall - outer.z) > 1e-9, shares, np.inf)))
        guess = inner.z + shares[i] * (outer.z - inner.z)
        node = self.correct(guess, np.eye(len(guess))[i])
        # At a crossing on the wall, Newton's method fails or lands on the other curve.
        if node is None or abs(node.tangent @ a.tangent) < 0.9:
            return self.locate(a, b, lambda z, _: z[i] - wall[i])
        return node

    def locate(self, a: Node, b: Node, test: Test) -> Node | None:
        """Where `test(z, direction)` changes sign between two nodes.

        The search runs along the cubic between nodes that close in from both sides, because
        Newton's method fails at a crossing itself.
        """
        found = None
        for _ in range(4):
            at = _cubic(a.z, a.tangent, b.z, b.tangent)
            length = math.dist(a.z, b.z)
            try:
                s = brentq(
                    lambda s, at=at: test(*at(s)), 0, 1, xtol=1e-12 / (length + 1e-6), disp=False
                )
            except ValueError:
                break
            found = Node(*at(s))
            if length < 2e-3:
                break
            # The cubic is already off by far less than this, so one narrowing is usually enough.
            reach = min(0.04, 8e-4 / length)
            left = a if s < 1.2 * reach else self.correct(*at(s - reach))
            right = b if s > 1 - 1.2 * reach else self.correct(*at(s + reach))
            if left is None or right is None:
                break
            a, b = left, right
        return found


def distance(points: Array, z: Array, tangents: Array) -> Array:
    """From each row of `points` to the curve through the nodes `z`."""
    nearest = (np.c_[points, np.ones(len(points))] @ np.c_[-2 * z, _dot(z, z)].T).argmin(1)
    behind = ((points - z[nearest]) * tangents[nearest]).sum(1) < 0
    i = np.clip(nearest - behind, 0, len(z) - 2)
    at = _cubic(z[i], tangents[i], z[i + 1], tangents[i + 1])
    chord = z[i + 1] - z[i]
    length = np.sqrt(_dot(chord, chord))
    s = np.clip(_dot(points - z[i], chord) / length**2, 0, 1)
    for _ in range(2):
        on, direction = at(s)
        s = np.clip(s + _dot(points - on, direction) / length, 0, 1)
    gap = points - at(s)[0]
    return np.sqrt(_dot(gap, gap))[:, 0]


def _passes(a: Node, b: Node, target: Node) -> bool:
    ahead, step = target.z - a.z, math.dist(a.z, b.z)
    if not (0 < ahead @ a.tangent <= step and ahead @ ahead <= step**2):
        return False
    gap = distance(target.z[None], np.array([a.z, b.z]), np.array([a.tangent, b.tangent]))[0]
    return bool(gap < 2e-3 * step and a.tangent @ target.tangent > 0.9)

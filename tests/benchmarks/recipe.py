"""The usual `interact` recipe: at every move a new figure, a quiver and `solve_ivp`.

It draws the field, nullclines, trajectory and time series of `sl.explore` at the same size, and
saves itself the equilibria, separatrices and limit cycle.
"""

import io

import matplotlib.pyplot as plt
import numpy as np
from scipy.integrate import solve_ivp


def pond(t, state, f_0):
    L, P = state
    growing = f_0 * np.exp(-0.01 * L) * L
    return 0.2 * P - (0.05 + 0.15 * P / (P + 100)) * L - growing, growing - 0.1 * P


def predator_prey(t, state, K):
    x, y = state
    eaten = x * y / (1 + 0.5 * x)
    return x * (1 - x / K) - eaten, 0.5 * eaten - 0.3 * y


SCENES = {
    "pond": (pond, (1000, 1500), (100, 100)),
    "predator and prey": (predator_prey, (8, 4), (2, 1)),
}


def draw(scene, value):
    rhs, (right, top), start = SCENES[scene]
    figure, (plane, series) = plt.subplots(1, 2, figsize=(8, 3.6), dpi=96)
    grid = np.meshgrid(np.linspace(0.01, right, 15), np.linspace(0.01, top, 15))
    plane.quiver(*grid, *rhs(0, grid, value), angles="xy", color="grey")
    grid = np.meshgrid(np.linspace(0, right, 90), np.linspace(0, top, 90))
    for rate, colour in zip(rhs(0, grid, value), ("C0", "C1"), strict=True):
        plane.contour(*grid, rate, [0], colors=colour)
    times = np.linspace(0, 200, 1201)
    run = solve_ivp(rhs, (0, 200), start, args=(value,), t_eval=times, rtol=1e-6, atol=1e-9)
    plane.plot(*run.y, "k")
    plane.set(xlabel="first state", ylabel="second state", xlim=(0, right), ylim=(0, top))
    series.plot(run.t, run.y.T, label=["first", "second"])
    series.set(xlabel="time", ylabel="animals")
    series.legend()
    return figure


def redraw(scene, value):
    """What the inline backend does with the figure."""
    figure = draw(scene, value)
    figure.savefig(io.BytesIO(), format="png", bbox_inches="tight")
    plt.close(figure)

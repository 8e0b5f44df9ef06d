"""Juveniles and cannibal adults in discrete time: the map (2.6) of Cushing, with (4.1).

Each preset has the values in one figure's caption. Where the figure varies r or c, the preset's
value of it is our choice.
"""

import sympy as sp

from ..model import About, Map, Model
from .catalogue import catalogue, rate

CITATION = (
    "J. M. Cushing (1991), A simple model of cannibalism, Mathematical Biosciences 107:47-71."
)

J, A, r, c, rho, d, a = sp.symbols("J A r c rho d a")

f = sp.exp(-d * A)
phi = 1 / (1 + J)
psi = 1 / (a + A)
Phi = phi * J
Psi = psi * A
EQUATIONS = {"J": r * (f + c / rho * psi * Phi) * A, "A": (1 - c * Psi * phi) * J}

ABOUT = {
    "J": About("juveniles", "scaled density", colour="sky"),
    "A": About("adults", "scaled density", colour="vermilion"),
    "r": rate("net reproductive number", "offspring per adult", (0.5, 100), log=True),
    "c": About("cannibalism coefficient", "probability", (0, 1), limits=(0, 1)),
    "rho": rate("other food per adult", "juveniles' worth", (0.1, 10), log=True),
    "d": rate("competition among adults", "per unit density", (0.05, 30), log=True),
    "a": rate("adults for half the risk", "scaled density", (0.05, 5), log=True),
}

PRESETS = {
    "figure_4": {"r": 1.5, "c": 0.5, "rho": 0.5, "d": 1, "a": 0.2},
    "figure_5": {"r": 0.9, "c": 1, "rho": 0.5, "d": 1, "a": 0.2},
    "figure_6": {"r": 15, "c": 0, "rho": 0.5, "d": 1, "a": 1},
    "figure_7": {"r": 75, "c": 0.02, "rho": 0.5, "d": 1, "a": 1},
    "figure_8": {"r": 1.1, "c": 0.5, "rho": 5, "d": 0.1, "a": 0.1},
    "figure_9": {"r": 1.5, "c": 0.75, "rho": 5, "d": 0.1, "a": 0.1},
    "figure_10": {"r": 15, "c": 0.5, "rho": 1.5, "d": 20, "a": 1},
}
_HIGHEST = dict(zip(PRESETS, (3, 2, 8, 30, 2, 6, 5), strict=True))


def _build(preset: str) -> Model:
    return Map(
        EQUATIONS,
        PRESETS[preset],
        bounds={"J": (0, 2000), "A": (0, 2000)},
        window=dict.fromkeys("JA", (0, _HIGHEST[preset])),
        start={"J": 1, "A": 0.5},
        until=60,
        about=ABOUT,
        time_unit="steps",
    )


_lookup = catalogue("cushing1991", PRESETS, _build)


def model(preset: str = "figure_4") -> Model:
    """The model with one of `PRESETS`."""
    return _lookup(preset)

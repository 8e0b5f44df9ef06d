"""Salamanders, toads and frogs: system (2.1) of Emmert, White & Sims.

T and F are the paper's A with a tilde and with a hat. The paper prints one rho and one phi, which
is the case rho_T = rho_F and phi_T = phi_F here. Our copy ends before any parameter value, so all
values and units are the workbook's own.
"""

import sympy as sp

from ..model import About, Flow, Model
from .catalogue import catalogue, rate

CITATION = (
    "K. E. Emmert, P. White and K. Sims (2010), Continuous-time, stage-structured, "
    "multiple-species model with applications to amphibians."
)

A, T, F = sp.symbols("A T F")
_NAMES = "G delta rho_T rho_F G_T delta_T P_T phi_T G_F delta_F P_F phi_F"
G, delta, rho_T, rho_F, G_T, delta_T, P_T, phi_T, G_F, delta_F, P_F, phi_F = sp.symbols(_NAMES)

EQUATIONS = {
    "A": A * (G - delta * A + rho_T * T + rho_F * F),
    "T": T * (G_T - delta_T * T - P_T * A - phi_T * F),
    "F": F * (G_F - delta_F * F - P_F * A - phi_F * T),
}

_PAIR = "per animal per year"
ABOUT = {
    "A": About("salamanders", "animals", colour="vermilion"),
    "T": About("toads", "animals", colour="blue"),
    "F": About("frogs", "animals", colour="green"),
    "G": About("salamander growth rate", "per year", (0.002, 1), log=True),
    "delta": rate("salamander crowding", _PAIR, (0.002, 0.2), log=True),
    "rho_T": rate("gain from eating toads", _PAIR, (0, 0.01)),
    "rho_F": rate("gain from eating frogs", _PAIR, (0, 0.01)),
    "G_T": About("toad growth rate", "per year", (0, 2)),
    "delta_T": rate("toad crowding", _PAIR, (0.002, 4), log=True),
    "P_T": rate("predation on toads", _PAIR, (0, 0.2)),
    "phi_T": rate("harm to toads from frogs", _PAIR, (0.0005, 0.5), log=True),
    "G_F": About("frog growth rate", "per year", (0, 2)),
    "delta_F": rate("frog crowding", _PAIR, (0.002, 0.2), log=True),
    "P_F": rate("predation on frogs", _PAIR, (0, 0.2)),
    "phi_F": rate("harm to frogs from toads", _PAIR, (0.0005, 0.5), log=True),
}

_VALUES = {
    "coexistence": (0.2, 0.02, 0.001, 0.001, 1, 0.01, 0.02, 0.004, 0.8, 0.008, 0.01, 0.004),
    "founder_control": (0.2, 0.02, 0.001, 0.001, 1, 0.01, 0.02, 0.015, 1, 0.01, 0.02, 0.015),
    "predator_mediated": (
        0.1,
        0.02,
        0.002,
        0.002,
        1.2,
        0.006,
        0.06,
        0.005,
        0.6,
        0.008,
        0.005,
        0.005,
    ),
    "salamanders_only": (0.2, 0.02, 0.001, 0.001, 1, 0.01, 0.15, 0.004, 0.8, 0.008, 0.12, 0.004),
    "oscillating": (0.009, 0.005, 0.006, 0.006, 1.75, 2.9, 0.02, 0.4, 0.6, 0.024, 0.12, 0.4),
}
PRESETS = {name: dict(zip(_NAMES.split(), row, strict=True)) for name, row in _VALUES.items()}


def _build(preset: str) -> Model:
    slow = preset == "oscillating"
    highs, start = ((6, 0.8, 4), (3, 0.5, 1)) if slow else ((30, 120, 120), (4, 30, 20))
    return Flow(
        EQUATIONS,
        PRESETS[preset],
        bounds={"A": (0, 2e4), "T": (0, 2e3), "F": (0, 2e3)},
        window={name: (0, high) for name, high in zip("ATF", highs, strict=True)},
        start=dict(zip("ATF", start, strict=True)),
        until=2000 if slow else 60,
        about=ABOUT,
        time_unit="years",
    )


_lookup = catalogue("emmert2010", PRESETS, _build)


def model(preset: str = "coexistence") -> Model:
    """The model with one of `PRESETS`."""
    return _lookup(preset)

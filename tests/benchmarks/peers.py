"""Runs in the peers' own environment, and prints their times as JSON."""

import io
import json
import logging

import matplotlib
import pynamical
import xpplab
from timing import seconds, warm

matplotlib.use("agg")
logging.disable(logging.WARNING)  # pynamical asks for fonts that few machines have

# Cushing & Li's (10), from the positive equilibrium just above n = 1.
ODE = """
par n=1.05, rho=0.5, u=0.1, c0=1, c1=30, del0=100, del1=30, dm=1, ds=10, a=10
c=c0/(1+c1*r)
du=dm+(ds-dm)*exp(-a*u)
r'=rho*r*(1-r)-u*r*b
b'=(n*du*r+(n*du*c/u-del0/(1+del1*r))*b/2)*b-dm*b-(ds-dm)*exp(-a*u*r)*(1-exp(-a*c*b))/(a*c)
init r=0.97, b=0.1
done
"""


def continuation():
    model, settings = xpplab.Model.from_text(ODE), {"parmin": 0.5, "nmax": 1000, "dsmax": 0.1}
    found = []
    first = seconds(lambda: found.append(model.auto.equilibria("n", parmax=2.3, **settings)))
    hopf = found[0].first("HB")
    assert abs(hopf.par / 1.863391874 - 1) < 1e-4
    settings |= {"parmax": 2.2, "dsmax": 0.5}
    second = seconds(lambda: found.append(model.auto.continue_from(hopf, "periodic", **settings)))
    assert found[1][-1].par >= 2.2
    return first, second


def orbit_diagram():
    orbits = pynamical.simulate(num_gens=200, num_discard=500, rate_min=2.5, num_rates=1000)
    figure, _ = pynamical.bifurcation_plot(orbits, xmin=2.5, save=False, show=False)
    figure.savefig(io.BytesIO(), format="png")
    matplotlib.pyplot.close(figure)


diagrams, cycles = (
    sorted(times)[3] for times in zip(*(continuation() for _ in range(7)), strict=True)
)
print(json.dumps([diagrams, cycles, warm(orbit_diagram, 5)]))

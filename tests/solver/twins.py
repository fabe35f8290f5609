"""Each family beside the same distribution in scipy.stats, the independent method of several tests."""

import math

from scipy import stats

from wearline.solver import Exponential, Gamma, Gompertz, Loglogistic, Lognormal, PowerLaw, Rayleigh, Weibull

TWINS = [
    (Exponential(40), stats.expon(scale=40)),
    (Weibull(2.5, 40), stats.weibull_min(2.5, scale=40)),
    (Weibull(0.6, 40), stats.weibull_min(0.6, scale=40)),
    (PowerLaw(0.001, 3), stats.weibull_min(3, scale=10)),
    (Rayleigh(40), stats.rayleigh(scale=40)),
    (Gamma(4, 10), stats.gamma(4, scale=10)),
    (Gamma(0.5, 10), stats.gamma(0.5, scale=10)),
    (Lognormal(3, 0.4), stats.lognorm(0.4, scale=math.exp(3))),
    (Loglogistic(4, 40), stats.fisk(4, scale=40)),
    (Gompertz(0.01, 0.1), stats.gompertz(0.01, scale=10)),
    (Gompertz(80, 0.1), stats.gompertz(80, scale=10)),
]
IDS = [repr(ours) for ours, _ in TWINS]

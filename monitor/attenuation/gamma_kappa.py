"""Gamma and kappa of every layer, and the receivers' couplings, from direct waves (Ahmadi, chapter 3).

X is linear in frequency, so each trace comes down to two numbers with nearly independent errors. The slope of its log
spectrum gives kappa. Its log amplitude in the middle of the band gives gamma + kappa f, and alone feels the couplings.
"""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from monitor.arrays import Flags, Floats, Integers
from monitor.attenuation.direct_wave import retrace
from monitor.attenuation.layer_fit import LayerFit, Solution
from monitor.attenuation.model import TERMS, nearest_known
from monitor.attenuation.quality import quality_factor, vagueness
from monitor.physics.rays import LayerModel, Rays
from monitor.robust import robust_sd

LEAST_ANGLE_SPREAD = 0.1  # of sin^2 among the shots at one level, to tell a term in sin^2 from the rest
_LEAST_DEPTHS = 2  # in a layer that gets terms of its own
# Each array is [(vertical, in sin^2), (gamma in 1/s, kappa)].
_USELESS_SD = np.array([[20.0, 0.2], [40.0, 0.5]])  # no narrower than what is known of any rock beforehand
_UNRESOLVED_SIZE = np.array([[3.0, 0.05], [10.0, 0.1]])  # what a term that is left out may amount to
_VELOCITY_DOUBT = 0.003  # share by which a layer's velocity may be wrong: wide rays spread very differently then
_MOST_INDEPENDENT_SHOTS = 7  # at one level; shots of like offset share their errors


@dataclass(frozen=True)
class GammaKappa:
    layers: pd.DataFrame
    couplings: pd.DataFrame
    amplitudes: pd.DataFrame  # observed and predicted, a row for each trace


def spread_over_offset(offsets: Floats, count: int) -> Integers:
    """Indices of `count` shots, starting from the nearest, that cover the range of offsets as evenly as any do.

    >>> spread_over_offset(np.array([900.0, 30.0, 35.0, 500.0, 910.0]), 3)
    array([1, 3, 4])
    """
    chosen: list[int] = []
    gap = np.full(len(offsets), np.inf)
    for _ in range(min(count, len(offsets))):
        chosen.append(int(gap.argmax() if chosen else offsets.argmin()))
        gap = np.minimum(gap, np.abs(offsets - offsets[chosen[-1]]))
        gap[chosen] = -1
    return np.sort(chosen)


def fit_gamma_kappa(traces: pd.DataFrame, model: LayerModel) -> GammaKappa:
    """Fit all layers at once to the tables of `DirectWave`s."""
    traces = traces.reset_index(drop=True)
    rays = retrace(model, traces)
    times = np.stack([rays.leg_time[:, 0], (rays.leg_time * rays.leg_sine**2)[:, 0]])  # [order, trace, layer]
    frequency = float(traces.frequency.median())
    amplitude = (traces.amplitude - traces.loss * (frequency - traces.centre)).to_numpy()
    decay = np.log(rays.spreading) - amplitude

    terms = _Terms(_lit_terms(traces, model))
    design = terms.design(times)
    slope_fit = LayerFit(traces, traces.loss.to_numpy(), traces.loss_variance.to_numpy(), design)
    decay_fit = LayerFit(traces, decay, traces.amplitude_variance.to_numpy(), design)
    spreading_errors = _spreading_errors(traces, model, rays)
    while True:
        design = terms.design(times)
        kappa, chi = slope_fit.solve(design), decay_fit.solve(design)
        kappa_sd = _widened(kappa.sd, kappa.response(terms.left_out(times, _UNRESOLVED_SIZE[:, 1])))
        gamma_errors = chi.response(np.column_stack([terms.left_out(times, _UNRESOLVED_SIZE[:, 0]), spreading_errors]))
        gamma_sd = _widened(np.hypot(chi.sd, frequency * kappa.sd), gamma_errors)
        if (fewer := terms.without_worst(np.column_stack([gamma_sd, kappa_sd]))) is None:
            break
        terms = fewer

    kappa_sd = np.hypot(kappa_sd, vagueness(kappa.value))
    found = {"gamma": (chi.value - frequency * kappa.value, gamma_sd), "kappa": (kappa.value, kappa_sd)}
    layers = _layer_table(traces, model, terms, found, frequency)
    couplings, strength = _couplings(traces, design @ chi.value - decay, design, chi)
    coupling = np.log(couplings.coupling.to_numpy())[np.unique(traces.depth.round(1), return_inverse=True)[1]]
    slope = design @ kappa.value
    amplitudes = traces[["gather", "shot", "depth", "source_z", "offset"]].assign(
        angle=np.degrees(np.arcsin(traces.sine)),
        observed=np.exp(amplitude - strength - coupling),
        predicted=rays.spreading * np.exp(-design @ chi.value),
        observed_loss=traces.loss - (traces.loss - slope).groupby(traces.gather).transform("median"),
        predicted_loss=slope,
    )
    return GammaKappa(layers, couplings, amplitudes)


@dataclass(frozen=True)
class _Terms:
    """Which pairs of gamma and kappa [(vertical, in sin^2), layer] are fitted."""

    fitted: Flags

    def design(self, times: Floats) -> Floats:
        """Columns [trace, term]. A layer without terms of its own shares the nearest layer's, as in the model."""
        shared = np.eye(times.shape[-1])[nearest_known(self.fitted[0])]
        return np.concatenate(times @ shared, axis=-1)[:, self.fitted.ravel()]

    def left_out(self, times: Floats, sizes: Floats) -> Floats:
        """What each term that is not fitted would add to the data [trace, term], at its usual size."""
        return np.concatenate(times * sizes[:, None, None], axis=-1)[:, ~self.fitted.ravel()]

    def without_worst(self, sd: Floats) -> "_Terms | None":
        """Give up the least resolved pair, those in sin^2 first; None if every sd [term, (gamma, kappa)] is of use."""
        excess = np.zeros(self.fitted.shape)
        excess[self.fitted] = (sd / _USELESS_SD[np.nonzero(self.fitted)[0]]).max(axis=1)
        order = int(excess[1].max() > 1)
        if excess[order].max() <= 1 or (order == 0 and self.fitted[0].sum() == 1):
            return None
        fitted = self.fitted.copy()
        fitted[order:, excess[order].argmax()] = False
        return _Terms(fitted)

    def spread(self, values: Floats) -> Floats:
        """[(vertical, in sin^2), layer], with NaN for what is not fitted."""
        everywhere = np.full(self.fitted.shape, np.nan)
        everywhere[self.fitted] = values
        return everywhere


def _lit_terms(traces: pd.DataFrame, model: LayerModel) -> Flags:
    """The terms that the geometry could resolve if the data were perfect."""
    squares = (traces.sine**2).groupby(traces.depth.round(1))
    spread = squares.max() - squares.min()
    layer, count = model.layer_at(spread.index), len(model.bottom)
    depths = np.bincount(layer, minlength=count)
    vertical = depths >= min(_LEAST_DEPTHS, depths.max())
    return np.stack([vertical, np.bincount(layer, spread >= LEAST_ANGLE_SPREAD, count) >= _LEAST_DEPTHS])


def _spreading_errors(traces: pd.DataFrame, model: LayerModel, rays: Rays) -> Floats:
    """How ln G0 [trace, layer] moves with the doubt in each layer's velocity."""
    faster = model.vp * (1 + _VELOCITY_DOUBT * np.eye(len(model.vp)))
    return np.column_stack([np.log(retrace(replace(model, vp=vp), traces).spreading / rays.spreading) for vp in faster])


def _widened(sd: Floats, shifts: Floats) -> Floats:
    return np.sqrt(sd**2 + (shifts**2).sum(axis=1))


def _layer_table(
    traces: pd.DataFrame, model: LayerModel, terms: _Terms, found: dict[str, tuple[Floats, Floats]], frequency: float
) -> pd.DataFrame:
    layers = pd.DataFrame({"top": np.concatenate([[0.0], model.bottom[:-1]]), "bottom": model.bottom})
    for name, (value, sd) in found.items():
        layers[[f"{name}1", f"{name}3"]] = terms.spread(value).T
        layers[[f"{name}1_sd", f"{name}3_sd"]] = terms.spread(sd).T
    layers["unresolved"] = [", ".join(np.array(TERMS)[gaps]) or None for gaps in layers[list(TERMS)].isna().to_numpy()]
    layers["qe"], layers["qe_sd"], layers["flag"] = quality_factor(
        layers.kappa1.to_numpy(), layers.kappa1_sd.to_numpy()
    )
    layers["crossover"] = (layers.gamma1 / layers.kappa1).abs()
    band = {"low": traces.frequency_low.median(), "middle": frequency, "high": traces.frequency_high.median()}
    for name, at in band.items():
        layers[f"q_{name}"] = np.pi * at / (layers.gamma1 + layers.kappa1 * at)
    levels = np.bincount(model.layer_at(traces.depth.round(1).unique()), minlength=len(layers))
    return layers.assign(frequency=frequency, frequency_low=band["low"], frequency_high=band["high"], levels=levels)


def _couplings(traces: pd.DataFrame, excess: Floats, design: Floats, chi: Solution) -> tuple[pd.DataFrame, Floats]:
    """Split the log amplitude that the path does not explain between levels and shots (eq. 3.17), by median polish.

    The couplings are scaled to a geometric mean of 1. The second result is each trace's log source strength.
    """
    left, depth, coupling = pd.Series(excess), traces.depth.round(1), pd.Series(np.zeros(len(traces)))
    for _ in range(3):
        strength = (left - coupling).groupby(traces.gather).transform("median")
        coupling = (left - strength).groupby(depth).transform("median")
    usual = coupling.groupby(depth).first().mean()
    scatter = (left - strength - coupling).groupby(depth)
    own = traces.amplitude_variance + traces.interference**2
    variance = np.maximum(scatter.agg(lambda values: robust_sd(values.to_numpy())) ** 2, own.groupby(depth).median())
    # Couplings trade off with gamma: a trend in them is as doubtful as the fitted decay.
    path = pd.DataFrame(design)
    path = (path - path.groupby(traces.gather).transform("mean")).groupby(depth).mean().to_numpy()
    variance = variance / np.minimum(scatter.size(), _MOST_INDEPENDENT_SHOTS) + (path @ chi.covariance * path).sum(
        axis=1
    )
    factor = np.exp(coupling.groupby(depth).first() - usual)
    columns = {"coupling": factor, "coupling_sd": factor * np.sqrt(variance), "shots": scatter.size()}
    table = pd.DataFrame({"depth": traces.depth.groupby(depth).median(), **columns}).reset_index(drop=True)
    return table, (strength + usual).to_numpy()

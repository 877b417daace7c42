"""The energy that a log's fine layering scatters, as gamma_s and kappa_s in exp(-2 (gamma_s + kappa_s f) t).

After Ahmadi, chapter 4. The decay swings widely with frequency. Over the log and random logs with its spectrum, the
upper envelope of the energy is the random part of scattering, and the lower one the fluctuation part.
"""

from dataclasses import dataclass
from itertools import product

import numpy as np
import pandas as pd
import scipy

from monitor.arrays import Floats
from monitor.attenuation.lines import Lines
from monitor.attenuation.log_beds import Piece
from monitor.attenuation.recursion import stack_response
from monitor.attenuation.scattering_theory import localisation, odoherty_anstey
from monitor.physics.reflection import Medium

_FREQUENCIES = 48
_ENVELOPES = {"random": 0.1, "fluctuation": 0.9}  # quantiles of the decay; the very extremes would grow with the count
_ENVELOPE_PASSES = 40


@dataclass(frozen=True)
class Experiment:
    band: tuple[float, float]  # Hz, over which lines are fitted
    angles: tuple[float, ...]  # degrees, of a P wave at the layer's mean velocity; S waves get the same slownesses
    random_logs: int
    seed: int

    @property
    def frequencies(self) -> Floats:
        return np.linspace(0, self.band[1], _FREQUENCIES)


def random_log(rock: Medium, random: np.random.Generator) -> Medium:
    """A log with the same trend, spectra and cross-spectra, in which the beds lie anyhow: all phases are redrawn."""
    logarithms = np.log(np.array(rock))
    lines = Lines.through(np.arange(logarithms.shape[-1], dtype=float), np.ones_like(logarithms))
    wiggles = lines.residuals(logarithms)
    spectra = scipy.fft.rfft(wiggles)
    phases = np.exp(2j * np.pi * random.random(spectra.shape[-1]))
    phases[[0, -1]] = 1  # these two may have to stay real
    return Medium(*np.exp(logarithms - wiggles + scipy.fft.irfft(spectra * phases, logarithms.shape[-1])))


def between_half_spaces(rock: Medium, thickness: Floats) -> Medium:
    """The beds within their own mean rock, so that a smooth log scatters nothing."""
    means = [np.exp(np.average(np.log(values), weights=thickness)) for values in rock]
    return Medium(*(np.concatenate([[mean], values, [mean]]) for mean, values in zip(means, rock, strict=True)))


def scatter_layer(pieces: list[Piece], experiment: Experiment) -> tuple[pd.DataFrame, pd.DataFrame]:
    """For the pieces of log in one layer: the fitted lines by wave and angle, and the energy spectra behind them."""
    random = np.random.default_rng([experiment.seed, round(abs(pieces[0].depth[0]))])
    thickness = sum(piece.thickness.sum() for piece in pieces)
    velocity = [thickness / sum((piece.thickness / piece.rock[wave]).sum() for piece in pieces) for wave in (0, 1)]
    slownesses = np.sin(np.radians(experiment.angles)) / velocity[0]
    frequencies = experiment.frequencies

    energy = np.ones((1 + experiment.random_logs, len(slownesses), _FREQUENCIES, 2))  # [log, slowness, f, (P, S)]
    for piece, number in product(pieces, range(len(energy))):
        stack = between_half_spaces(random_log(piece.rock, random) if number else piece.rock, piece.thickness)
        for row, slowness in enumerate(slownesses):
            transmitted = stack_response(stack, piece.thickness, slowness, frequencies[1], _FREQUENCIES)[1]
            energy[number, row] *= np.abs(transmitted[:, [0, 1], [0, 1]]) ** 2

    lines, spectra = [], []
    for wave, (row, slowness) in product((0, 1), enumerate(slownesses)):
        sine = slowness * velocity[wave]
        time = thickness / (velocity[wave] * np.sqrt(1 - sine**2))
        label = {"wave": "PS"[wave], "slowness": slowness, "angle": np.degrees(np.arcsin(sine))}
        own, others = energy[0, row, :, wave], energy[1:, row, :, wave]
        theories = _theories(pieces, slowness, frequencies) if wave == 0 else {}
        lines.append(label | _fit_lines(energy[:, row, :, wave], theories, time, experiment))
        curves = {"frequency": frequencies, "energy": own, "energy_random_logs": others.mean(axis=0)}
        spectra.append(pd.DataFrame(label | curves | {f"energy_{name}": curve for name, curve in theories.items()}))
    return pd.DataFrame(lines), pd.concat(spectra, ignore_index=True)


def _theories(pieces: list[Piece], slowness: float, frequencies: Floats) -> dict[str, Floats]:
    curves = {"localisation": [localisation(piece.rock, piece.thickness, slowness, frequencies) for piece in pieces]}
    if slowness == 0:
        curves["odoherty_anstey"] = [
            odoherty_anstey(between_half_spaces(piece.rock, piece.thickness), piece.thickness, frequencies)
            for piece in pieces
        ]
    return {name: np.prod(parts, axis=0) for name, parts in curves.items()}


def _fit_lines(energy: Floats, theories: dict[str, Floats], time: float, experiment: Experiment) -> dict[str, float]:
    """Eq. 4.22 for the log (the first row of `energy`), the random logs, both envelopes and the theories."""
    inside = experiment.frequencies >= experiment.band[0]
    frequencies = experiment.frequencies[inside]

    def decay(curves: Floats) -> Floats:
        return -np.log(np.maximum(curves[..., inside], np.finfo(float).tiny)) / (2 * time)

    even = Lines.through(frequencies, np.ones(len(frequencies)))
    gamma, kappa = even.fit(decay(energy))
    found = {"transmitted": (gamma[0], kappa[0]), "random_logs": (gamma[1:].mean(), kappa[1:].mean())}
    found |= {name: _envelope(frequencies, decay(energy), share) for name, share in _ENVELOPES.items()}
    found |= {name: even.fit(decay(curve)) for name, curve in theories.items()}
    terms = {
        f"{term}_{name}": value
        for name, pair in found.items()
        for term, value in zip(("gamma", "kappa"), pair, strict=True)
    }
    return {name: float(value) for name, value in terms.items()} | {"kappa_random_logs_sd": kappa[1:].std(ddof=1)}


def _envelope(frequencies: Floats, decay: Floats, share: float) -> tuple[Floats, Floats]:
    """The line below which `share` of decay [log, frequency] lies: a quantile regression, by reweighting."""
    x, y = np.broadcast_to(frequencies, decay.shape).ravel(), decay.ravel()
    lines, softness = Lines.through(x, np.ones(len(x))), 1e-3 * np.ptp(y) + np.finfo(float).eps
    for _ in range(_ENVELOPE_PASSES):
        residual = lines.residuals(y)
        lines = Lines.through(x, np.where(residual > 0, share, 1 - share) / (np.abs(residual) + softness))
    return lines.fit(y)

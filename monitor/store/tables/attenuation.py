"""Gamma and kappa, scattering, and Q."""

from typing import Any

import sqlalchemy as sa

from monitor.store.tables.declare import flag, real, result_table, waveforms, whole, words

_FLAG = "`ok`; `weak` (under two standard deviations from no loss); `negative`; or `unresolved` (under one), with no Q"
_TERMS = {
    "gamma1": "Decay at zero frequency along a vertical ray, 1/s",
    "kappa1": "Growth of the decay with frequency along a vertical ray",
    "gamma3": "What a horizontal ray adds to gamma, 1/s",
    "kappa3": "What a horizontal ray adds to kappa",
}
_LINES = {
    "transmitted": "the wave that the log transmits",
    "random": "the upper envelope of the transmitted energy: random scattering",
    "fluctuation": "the lower envelope: fluctuation scattering",
    "random_logs": "the random logs, on average",
    "odoherty_anstey": "O'Doherty and Anstey's theory; for vertical P waves",
    "localisation": "localisation theory; for P waves",
}


def _span(of: str) -> tuple[sa.Column[Any], ...]:
    return real("top", f"Depth of the {of}'s top, m"), real("bottom", f"Depth of the {of}'s bottom, m")


def _estimate(name: str, meaning: str) -> tuple[sa.Column[Any], ...]:
    return real(name, meaning, null=True), real(f"{name}_sd", "Its standard deviation", null=True)


def _quality() -> tuple[sa.Column[Any], ...]:
    return (
        *_estimate("q", "Quality factor; its deviation is the one toward higher Q, which is the larger"),
        words("flag", _FLAG),
        *_estimate("kappa", "pi / Q, which is what is measured; it is kept where Q is unresolved"),
    )


def _lines() -> list[sa.Column[Any]]:
    return [
        *(
            real(f"{term}_{name}", f"{symbol} of {source}", null=True)
            for name, source in _LINES.items()
            for term, symbol in (("gamma", "gamma_s (1/s)"), ("kappa", "kappa_s"))
        ),
        real("kappa_random_logs_sd", "Standard deviation of kappa_s among the random logs", null=True),
    ]


def _plane_wave() -> tuple[sa.Column[Any], ...]:
    return (
        words("wave", "`P` or `S`, both as sent in and as transmitted"),
        real("slowness", "Horizontal, s/m"),
        real("angle", "Of that wave from the vertical at the layer's mean velocity, degrees"),
    )


result_table(
    "attenuation",
    "Gamma and kappa of each velocity layer, from the direct waves",
    *_span("layer"),
    *(column for name, meaning in _TERMS.items() for column in _estimate(name, f"{meaning}; empty if unresolved")),
    words("unresolved", "The terms that the survey cannot resolve in this layer", null=True),
    *_estimate("qe", "Effective Q, pi / kappa1"),
    words("flag", f"Of `qe`: {_FLAG}"),
    real("crossover", "|gamma1 / kappa1|, Hz: below it gamma outweighs kappa", null=True),
    real("frequency", "Middle of the band that was fitted, Hz"),
    real("frequency_low", "Lower end of that band, Hz"),
    real("frequency_high", "Upper end of that band, Hz"),
    *(
        real(f"q_{name}", f"Q(f) = pi f / (gamma1 + kappa1 f) at `{at}`; negative where the wave is focused", null=True)
        for name, at in (("low", "frequency_low"), ("middle", "frequency"), ("high", "frequency_high"))
    ),
    whole("levels", "How many were measured in the layer"),
)
result_table(
    "couplings",
    "How strongly each level records the direct wave",
    real("depth", "m"),
    *_estimate("coupling", "Factor on the amplitude; the levels' geometric mean is 1"),
    whole("shots", "How many were measured at this level"),
)
result_table(
    "direct_amplitudes",
    "Observed against predicted direct waves, in the middle of the band, for the shots that gamma and kappa come from",
    whole("shot", "The file's own record number"),
    real("depth", "m"),
    real("offset", "m"),
    real("angle", "Of the ray from the vertical at the receiver, degrees"),
    real("observed", "Amplitude along the ray, over the shot's strength and the level's coupling, 1/m"),
    real("predicted", "G0 exp(-X) of the gamma/kappa model, 1/m"),
    real("predicted_by_law", "By `spreading_law`, 1/m; empty beyond 45 degrees", null=True),
    real("observed_loss", "Minus the slope of the log spectrum, with the source's taken out, s"),
    real("predicted_loss", "The sum of kappa t along the ray, s"),
)
result_table(
    "spreading_law",
    "The empirical law 1 / (D^nu (1 + beta sin^2)) along straight rays, beside the gamma/kappa model",
    real("nu", "Exponent of the distance; it holds the losses at the middle frequency as well"),
    real("beta", "Empty if the shots do not differ enough in angle", null=True),
    real("misfit", "Robust rms of ln(observed / predicted) by this law"),
    real("misfit_gamma_kappa", "The same by the gamma/kappa model, on the same traces"),
)
waveforms("downgoing_compensated", "The downgoing P wavefield, with spreading and attenuation undone")
waveforms("upgoing_compensated", "The upgoing P wavefield, with the spreading and attenuation of primaries undone")

result_table(
    "scattering",
    "Each layer's attenuation, split by the well's log into spreading, scattering and intrinsic loss",
    *_span("layer"),
    real("gamma_scattering", "gamma_s of vertical P waves, 1/s; empty where there is no log", null=True),
    real("kappa_scattering", "kappa_s: what the layering adds to kappa1", null=True),
    words(
        "basis",
        "Of `kappa_scattering`: `receivers` if the log predicts the recorded spectra, so that it includes the "
        "reflections that overlap them, and can be negative; else `transmission`",
        null=True,
    ),
    real("gamma_spreading", "gamma1 - gamma_s, 1/s: the spreading that ray theory misses", null=True),
    *_estimate("kappa_intrinsic", "kappa1 - kappa_s"),
    *_estimate("q_intrinsic", "pi / kappa_intrinsic"),
    words("flag", f"Of `q_intrinsic`: {_FLAG}"),
    *_lines(),
    *(
        real(f"{name}_{envelope}", f"`{name}` if scattering followed the {side} envelope", null=True)
        for envelope, side in (("random", "upper"), ("fluctuation", "lower"))
        for name in ("gamma_spreading", "q_intrinsic")
    ),
    real("coverage", "Share of the layer that the sonic log covers"),
    whole("spikes", "Log samples that were replaced by their neighbours' median"),
)
result_table(
    "scattering_angles", "Scattering of P and S waves at each slowness", *_span("layer"), *_plane_wave(), *_lines()
)
result_table(
    "scattering_spectra",
    "The share of a plane wave's energy flux that each layer's log transmits",
    *_span("layer"),
    *_plane_wave(),
    real("frequency", "Hz"),
    real("energy", "By the exact recursion"),
    real("energy_random_logs", "The mean of the random logs"),
    real("energy_odoherty_anstey", "For vertical P waves", null=True),
    real("energy_localisation", "For P waves", null=True),
)
result_table(
    "log_gaps",
    "Where the logs lack values between the sonic's first and last, and what scattering did there",
    words("curve", "`vp`, `vs` or `density`"),
    *_span("gap"),
    words("treatment", "`left out`, `bridged` (2 m or less), or `assumed` from the sonic and the velocity model"),
)

result_table(
    "q_boundaries", "The depths that part the intervals of every Q method and survey", real("depth", "m"), public=False
)
result_table(
    "q",
    "Interval Q by each method",
    words("method", "`spectral_ratio`, `spectral_decay`, `rise_time` or `dispersion`"),
    *_span("interval"),
    *_quality(),
    whole("levels", "How many were used"),
    real("frequency_low", "Lower end of the band that carries the estimate, Hz", null=True),
    real("frequency_high", "Upper end of that band, Hz", null=True),
    real("constant", "For `rise_time`: the C in tau = tau0 + C t / Q that goes with `q`", null=True),
    real("q_fixed_constant", "For `rise_time`: Q if C were the setting `constant`", null=True),
)
result_table(
    "q_pairs",
    "Spectral-ratio Q of every pair of levels of the nearest shot, on each basis of velocity",
    words("basis", "Where the time between the levels comes from: `picks`, `average`, `sonic` or `phase`"),
    whole("shot", "The upper level's record number"),
    *_span("pair"),
    real("time", "From the upper level to the lower, s"),
    *_quality(),
    real("correlation", "Pearson's r of the log ratio against frequency; positive for a loss"),
    flag("accepted", "Whether |r| passes the quality cut"),
)
result_table(
    "q_log",
    "Spectral-ratio Q in a window that slides along the well",
    real("depth", "Of the level in the window's middle, m"),
    *_span("window"),
    *_quality(),
)
result_table(
    "decay_curves",
    "The attenuation coefficient against frequency, behind `spectral_decay`",
    *_span("interval"),
    real("frequency", "Hz"),
    *_estimate("alpha", "1/m"),
)
result_table(
    "rise_times",
    "The rise time of each first arrival, behind `rise_time`",
    whole("shot", "The file's own record number"),
    real("depth", "m"),
    real("time", "Of the first break, s"),
    *_estimate("rise_time", "First peak over the steepest slope before it, s"),
)
result_table(
    "dispersion_curves",
    "Group velocity against frequency, behind `dispersion`",
    *_span("interval"),
    real("frequency", "Hz"),
    *_estimate("velocity", "m/s"),
)

"""The reservoir's PP amplitude against angle, its changes, and what the rocks would make of them."""

import sqlalchemy as sa

from monitor.store.tables.declare import position, real, result_table, whole, words


def _fold() -> sa.Column[int]:
    return whole("fold", "Number of reflection points within `radius` of the cell's centre")


def _line() -> tuple[sa.Column[float], ...]:
    return real("intercept", "Of a point on the line"), real("gradient", "Of that point"), real("slope", "dG / dI")


result_table(
    "horizon",
    "The wavelet and the time at which every survey's amplitudes are read, a row per frequency",
    real("frequency", "Hz"),
    real("weight", "The zero-phase wavelet's spectrum; it sums to 1"),
    real("stack_real", "Real part of the baseline's median reflection coefficient at small angles"),
    real("stack_imaginary", "Its imaginary part"),
    real("stack_angle", "Their median angle of incidence, degrees"),
    real("largest_angle", "Of incidence that is used, degrees"),
    real("velocity", "P velocity in which angles are measured, just above the reservoir, m/s"),
    real("time", "At which amplitudes are read, after the reservoir's top at normal incidence, s"),
    public=False,
)
result_table(
    "ava",
    "The reservoir's PP reflection coefficient as I + G sin^2(angle)",
    *position(),
    real("intercept", "I"),
    real("gradient", "G"),
    _fold(),
    real("intercept_sd", "Standard deviation of I"),
    real("gradient_sd", "Standard deviation of G; near `gradient_spread` where the angles are too few to tell"),
    real("shear", "Rs = (I - G) / 2"),
    real("sum", "I + G"),
    words("avo_class", "`1`, `2p`, `2`, `3` or `4`; empty if both I and G are positive", null=True),
    real("mean_angle", "At which the cell is seen, degrees"),
    real("amplitude", "The reflection coefficient at that angle, which is known better than I or G"),
    real("amplitude_sd", "Its standard deviation"),
    kind="map",
)
result_table(
    "ava_amplitudes",
    "The amplitudes to which each cell's I and G are fitted, a row per cell and angle bin",
    *position(),
    _fold(),
    real("angle", "Of incidence, degrees"),
    real("amplitude", "PP reflection coefficient"),
    real("amplitude_sd", "Its standard deviation"),
    kind="points",
    public=False,
)
result_table("ava_trend", "The background trend: the principal axis of the cells in the cross-plot", *_line())
result_table(
    "template",
    "The intercept and gradient that the site's rocks would give, on a mesh of pressure and saturation",
    real("dp", "Rise in pore pressure, MPa"),
    real("ds", "Rise in CO2 saturation"),
    real("intercept", "I"),
    real("gradient", "G"),
    real("d_intercept", "Change in I from the baseline"),
    real("d_gradient", "Change in G from the baseline"),
)
result_table("discriminator", "The line that parts the template's CO2-free states from those with CO2", *_line())
result_table(
    "differences",
    "Monitor minus baseline, fitted to the traces that the two have in common",
    *position(),
    real("d_intercept", "Change in I"),
    real("d_gradient", "Change in G"),
    real("d_shear", "Change in Rs = (I - G) / 2"),
    real("d_sum", "Change in I + G"),
    real("proxy1", "Change along the discriminator, or else the baseline's trend: a sign of pressure", null=True),
    real("proxy2", "Change across that line: a sign of CO2, as a rule where it is negative", null=True),
    _fold(),
    real("d_intercept_sd", "Standard deviation of the change in I"),
    real("d_gradient_sd", "Standard deviation of the change in G"),
    real("mean_angle", "At which the cell is seen, degrees"),
    real("d_amplitude", "Change in the reflection coefficient at that angle"),
    real("d_amplitude_sd", "Its standard deviation"),
    kind="map",
)
result_table(
    "amplitude_changes",
    "The changes to which each cell's `differences` are fitted, a row per cell and angle bin",
    *position(),
    _fold(),
    real("angle", "Of incidence, degrees"),
    real("amplitude", "Change in the PP reflection coefficient"),
    real("amplitude_sd", "Its standard deviation"),
    kind="points",
    public=False,
)

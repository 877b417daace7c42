"""Pressure and saturation, by every method."""

from monitor.store.tables.declare import flag, position, real, result_table, words

result_table(
    "estimates",
    "The change in pore pressure and CO2 saturation since the baseline. A cell that no ray reaches has no row",
    *position(),
    words("method", "`landro` or `joint`"),
    real("dp", "Rise in pore pressure, MPa"),
    real("ds", "Rise in CO2 saturation, as a fraction of the pores"),
    real("dp_sd", "Standard deviation of `dp`, MPa"),
    real("ds_sd", "Standard deviation of `ds`"),
    real("p_co2", "Probability that `ds` exceeds the method's `threshold`"),
    flag("dp_resolved", "False where the data barely narrowed the prior of `dp`"),
    flag("ds_resolved", "False where the data barely narrowed the prior of `ds`"),
    kind="map",
)

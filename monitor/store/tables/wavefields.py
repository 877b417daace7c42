"""Separated and deconvolved wavefields, corridor stacks, synthetics and ties."""

from monitor.store.tables.declare import flag, position, real, result_table, waveforms, whole, words

waveforms("downgoing", "The downgoing P wave, at recorded time and amplitude")
waveforms("upgoing", "The upgoing P waves, at recorded time and amplitude, with the sign that they have on Z")
waveforms("upgoing_sv", "The upgoing SV waves, at recorded time and amplitude, with the sign that they have on R")
waveforms(
    "deconvolved",
    "Upgoing P, and SV where there is one, over the downgoing wave: zero phase, at recorded time, "
    "and P positive where impedance rises",
)
waveforms("corridor", "The outside corridor stack and then the inside one, in two-way time")
waveforms("synthetic", "The synthetic of primaries and then that with multiples, in two-way time")

result_table(
    "separation",
    "What the separation found in each gather",
    whole("shot", "The gather's lowest record number"),
    real("offset", "Mean distance from the source to the receivers, horizontally, m"),
    flag("separated", "False if the gather has too few picked levels; its wavefields are then zeros"),
    real("tube_velocity", "Speed of the tube wave that was removed, m/s; absent if none was found", null=True),
)

result_table(
    "deconvolution",
    "The Ormsby wavelet of the deconvolved wavefields, and what is left to correct in them",
    real("low_cut", "Frequency at which the band starts, Hz"),
    real("low_pass", "Frequency from which the band is flat, Hz"),
    real("high_pass", "Frequency up to which the band is flat, Hz"),
    real("high_cut", "Frequency at which the band ends, Hz"),
    real("whitening", "Fraction of the downgoing wave's peak power that was added before dividing by it"),
    real("decay_rate", "How fast the band fades with travel time beyond spreading, 1/s; 0 after inverse filtering"),
    words("sensor", "What the amplitudes are measured along: P (the wave's own motion), Z or DAS"),
    public=False,
)

result_table(
    "corridor_samples",
    "The corridor stacks as a table, in units of a reflection coefficient",
    real("time", "Two-way vertical time from depth 0, s"),
    real("depth", "Depth at that time, m"),
    real("outside", "Stack of the corridor that follows the first breaks", null=True),
    real("inside", "Stack of all that comes later", null=True),
    whole("outside_fold", "Traces in the outside stack"),
    whole("inside_fold", "Traces in the inside stack"),
)

result_table(
    "synthetic_samples",
    "The logs in two-way time, and their synthetic seismograms",
    real("time", "Two-way vertical time, s"),
    real("depth", "Depth at that time, m"),
    real("vp", "P velocity, m/s"),
    real("density", "Density, kg/m3"),
    flag("logged", "False in a gap of the sonic log, which is bridged in a straight line"),
    flag("density_logged", "False where the density follows the sonic by Gardner's rule"),
    real("reflectivity", "Reflection coefficient, positive where impedance rises"),
    real("primaries", "Synthetic without multiples or transmission loss"),
    real("with_multiples", "Synthetic with every internal multiple and transmission loss"),
)

result_table(
    "wavelet",
    "The synthetics' wavelet",
    real("time", "Time from the reflection, s"),
    real("amplitude", "Amplitude; the largest is 1 or -1"),
)

_TIED = "corridor, synthetic, synthetic_multiples or seismic"
result_table(
    "tie",
    "How well the corridor stack, the synthetics and the surface-seismic trace agree",
    words("first", f"One trace: {_TIED}"),
    words("second", "The trace that it is compared with"),
    real("top", "Depth at which the comparison starts, m"),
    real("bottom", "Depth at which it ends, m"),
    real("correlation", "Correlation coefficient of the traces as they stand"),
    real("shift", "Time by which the second trace is later, s"),
    real("phase", "Rotation that turns the first trace into the second, degrees; near 180 for opposite polarity"),
    real("shifted_correlation", "Correlation in a common band, with the shift and the phase taken out"),
    real("stretched_correlation", "Correlation with the depth-variant shift taken out too"),
)

result_table(
    "tie_shifts",
    "The depth-variant shift of each tie",
    words("first", f"One trace: {_TIED}"),
    words("second", "The trace that it is compared with"),
    real("time", "Two-way time in the first trace, s"),
    real("depth", "Depth at that time, m"),
    real("shift", "Time by which the second trace is later there, s"),
    real("correlation", "Correlation around that time, once shifted"),
)

result_table(
    "surface_trace",
    "The surface-seismic trace at the well",
    real("time", "Two-way time, s"),
    real("amplitude", "Amplitude, as in the file"),
    public=False,
)

result_table(
    "stacking_velocity",
    "Stacking velocity down to the reservoir, interpolated between the shots' midpoints",
    *position(),
    real("velocity", "Stacking velocity, m/s; in flat layers it rises with offset"),
    real("anomaly", "The same, less what the layered model gives for these offsets, m/s"),
    kind="map",
)

result_table(
    "stacking_velocity_shots",
    "Stacking velocity down to the reservoir, from its reflection in each shot",
    whole("shot", "The gather's lowest record number"),
    *position("midpoint of source and receivers"),
    real("velocity", "Velocity of the hyperbola that fits the picked reflection times, m/s"),
    real("model_velocity", "The same for the layered model's times, m/s"),
    real("misfit", "Rms distance of the picks from the hyperbola, s"),
    whole("levels", "Levels on which the reflection was picked"),
    kind="points",
)

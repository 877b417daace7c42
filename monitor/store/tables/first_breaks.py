"""What is known of a survey from its geometry and its direct wave."""

from monitor.store.tables.declare import flag, position, real, result_table, waveforms, whole, words

_GATHER = "The lowest record number fired from this source position"
_SHOT = "Record number, as in the file"
_DEPTH = "True vertical depth of the receiver, m"
_LEVEL = "Number of the receiver's place, from 1 at the top"

result_table(
    "geometry",
    "Where each level of each record lies",
    whole("gather", _GATHER),
    whole("shot", _SHOT),
    whole("level", _LEVEL),
    real("depth", _DEPTH),
    real("md", "Measured depth of the receiver, m"),
    real("receiver_x", "Easting of the receiver, m"),
    real("receiver_y", "Northing of the receiver, m"),
    real("inclination", "Of the well at the receiver, degrees from the vertical"),
    real("azimuth", "Toward which the well leans, degrees"),
    real("source_x", "Easting of the source, m"),
    real("source_y", "Northing of the source, m"),
    real("source_z", "Depth of the source below the well's elevation, m"),
    flag("located", "False if only the offset was given, and the source was put that far east of the well"),
)

waveforms("edited", "A row for each record and level: Vibroseis correlated, hum subtracted, bad traces blanked")

result_table(
    "trace_flags",
    "What editing found, a row for each finding",
    whole("shot", _SHOT),
    real("depth", _DEPTH),
    words("component", "Z, H1, H2 or DAS"),
    words("flag", "dead, nan or noisy (blanked); gaps, with spikes, or hum (mended); clipped (only picked)"),
    real("size", "Samples, for nan, gaps and clipped; RMS amplitude of hum; noise over the neighbours'; 1 if dead"),
)

result_table(
    "monitor_geophone",
    "Each record against the others of its gather, as the monitor geophone heard it",
    whole("shot", _SHOT),
    real("delay", "s"),
    real("strength", "Amplitude ratio"),
)

result_table(
    "picks",
    "The direct P wave at each level of each record",
    whole("shot", _SHOT),
    real("depth", _DEPTH),
    real("time", "After the shot, s: the onset, or the main lobe's centre for a zero-phase source", null=True),
    real("quality", "Correlation with the gather's mean pulse, 0 to 1; absent for a manual pick", null=True),
    real("snr", "Height of the timed lobe over the RMS noise before it", null=True),
    flag("manual", "Whether the time was corrected or imported"),
    words("reason", "Why there is no time", null=True),
)

result_table(
    "source",
    "The wavelet that the picker found",
    words("kind", "impulsive or zero_phase"),
    real("period", "Dominant period of the direct wave, s"),
    words("basis", "What the kind is known from: waveform, pilot sweep or setting"),
)

result_table(
    "records",
    "What is taken out of each record, in gathers that have several",
    whole("gather", _GATHER),
    whole("shot", _SHOT),
    real("delay", "Against the gather's other records, s"),
    real("strength", "Amplitude relative to the gather's other records"),
    words("basis", "monitor geophone or direct wave"),
)

result_table(
    "velocity",
    "Flat layers that fit the picks",
    real("top", "Depth, m"),
    real("bottom", "Depth, m"),
    real("vp", "m/s"),
    real("vp_sd", "Standard deviation, m/s; absent where vp is assumed", null=True),
    real("vs", "m/s"),
    real("density", "kg/m3"),
    flag("vp_assumed", "The picks do not give vp here: it follows the next layer and the sonic log, or is at a limit"),
    flag("vs_assumed", "vs comes from vp alone, for lack of a shear log"),
    flag("density_assumed", "density comes from vp alone, for lack of a density log"),
)

result_table(
    "shot_statics",
    "The time by which each gather's picks are later than the model's",
    whole("gather", _GATHER),
    *position("source"),
    real("static", "s"),
    real("residual", "RMS misfit that the static leaves, s"),
    whole("picks", "How many there are"),
    kind="points",
)

result_table(
    "vertical_times",
    "The time-depth curve, statics removed, and the velocities that follow from it",
    real("depth", _DEPTH),
    real("time", "One-way vertical time from the well's elevation, s"),
    real("interval_velocity", "m/s; absent where time does not rise with depth", null=True),
    real("average_velocity", "Depth over time, m/s", null=True),
    real("rms_velocity", "m/s", null=True),
)

result_table(
    "tools",
    "Which way each three-component tool faces",
    whole("setting", "Records with the same setting had the tools in the same places, facing the same way"),
    real("depth", _DEPTH),
    real("h1_azimuth", "Degrees; in a deviated well, as if swung upright. Absent if no shot shows it", null=True),
    real("h1_azimuth_sd", "Standard deviation, degrees", null=True),
    whole("first_shot", "The setting's lowest record number"),
    whole("shots", "How many records the setting has"),
)

result_table(
    "reversed_geophones",
    "Geophones that are wired backwards, and are mended in `oriented`",
    real("depth", _DEPTH),
    words("component", "Z, or H2 for either horizontal geophone"),
    whole("first_shot", "The lowest record number that it is in"),
    whole("shots", "How many records it is in"),
)

waveforms("oriented", "A row for each level, records evened out and stacked: Z down, radial R and transverse T")

result_table(
    "check_levels",
    "Levels recorded more than once from one source position: each later record against the first, once evened out",
    whole("shot", _SHOT),
    whole("first_shot", "The record that it is compared with"),
    real("depth", _DEPTH),
    real("time_difference", "Of the picks, s"),
    real("amplitude_ratio", "Of the direct waves", null=True),
    real("nrms", "Of the direct waves, 0 to 2", null=True),
)

result_table(
    "anisotropy",
    "Thomsen's parameters of the whole overburden, by the sources' direction from the receivers",
    words("quadrant", "NE, SE, SW, NW or all"),
    real("delta", "Absent where the angles do not resolve it", null=True),
    real("delta_sd", "Standard deviation"),
    real("epsilon", "Absent where the angles do not resolve it", null=True),
    real("epsilon_sd", "Standard deviation"),
    real("vertical_velocity", "Mean along the rays, m/s"),
    whole("shots", "How many source positions were used"),
)

for _drift, _sonic, _times in (
    ("sonic_drift", "calibrated_sonic", "the survey's vertical times"),
    ("checkshot_drift", "checkshot_sonic", "the well's check shots"),
):
    result_table(
        _drift,
        f"The integrated sonic log against {_times}",
        real("depth", _DEPTH),
        real("time", "Seismic one-way time, s"),
        real("sonic_time", "Integrated sonic, equal to time at the first level, s"),
        real("drift", "time less sonic_time, s"),
        real("fitted_drift", "The straight pieces by which the log is corrected, s"),
        flag("in_gap", "The log has no values here, so no drift is measured"),
    )
    result_table(
        _sonic,
        f"The sonic log, corrected to {_times}",
        real("md", "Measured depth, m"),
        real("depth", "True vertical depth, m"),
        real("vp", "As logged, m/s"),
        real("vp_calibrated", "m/s"),
        real("time", "One-way vertical time of the corrected log, s"),
    )

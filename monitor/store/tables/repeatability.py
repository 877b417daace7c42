"""How each monitor survey repeats its baseline, and whether the overburden stayed as it was."""

from monitor.store.tables.declare import position, real, result_table, whole, words

result_table(
    "shot_pairs",
    "Each monitor shot that repeats a baseline shot. A shot goes by the lowest record number fired from its place",
    whole("shot", "Of the monitor"),
    whole("baseline_shot", "Of the baseline"),
    *position("monitor's source"),
    real("distance", "Between the two sources, m"),
    kind="points",
)
result_table(
    "repeatability",
    "How alike the paired traces are, after each stage of matching",
    whole("shot", "The monitor's record number"),
    real("depth", "Of the monitor's level, m"),
    words("window", "`direct`, `overburden` or `reservoir`"),
    words("stage", "`raw`, `scaled`, `aligned` or `matched`, in that order"),
    real("nrms", "2 rms(a - b) / (rms(a) + rms(b)): 0 for equal traces, 2 for opposite ones"),
    real("predictability", "From 0 to 1; blind to gain, polarity and small shifts", null=True),
)
result_table(
    "shot_matches",
    "What it took to match each monitor shot to its baseline",
    whole("shot", "As in `shot_pairs`"),
    *position("monitor's source"),
    real("gain", "The factor on the monitor; negative if its polarity is reversed"),
    real("delay", "By which the monitor was late, s"),
    real("highest_frequency", "The shots are compared from 0 Hz up to this, Hz"),
    real("nrms", "Median over the levels, in the `direct` window at stage `matched`", null=True),
    kind="points",
)
result_table(
    "direct_delays",
    "How late each matched direct wave is, for levels where it is clear of the reservoir's reflection",
    whole("shot", "As in `shot_pairs`"),
    real("depth", "Of the monitor's level, m"),
    real("delay", "Against the rest of its shot, s"),
    public=False,
)
result_table(
    "containment",
    "Whether the overburden changed beyond the survey's own noise",
    words("verdict", "`changed`, `unchanged`, or `undecided` if too little of the overburden is seen well enough"),
    words("summary", "The verdict and its limits, in words"),
    real("score", "The highest of `containment_scores`, in standard deviations", null=True),
    real("threshold", "The score that counts as a change"),
    real("false_alarm_rate", "The chance that noise alone passes the threshold anywhere"),
    words("evidence", "`reflection` or `delay`: what shows the change best; empty without one", null=True),
    real("depth", "Of the change, m; empty without one", null=True),
    real("bearing", "Of the change from the well, degrees clockwise from north; empty if all around it", null=True),
    real("distance", "Of the change from the well, m; empty without one", null=True),
    real("top", "Of the depths that were checked, m", null=True),
    real("bottom", "Of the depths that were checked, m", null=True),
    real("coverage", "Share of the depths and bearings between them at which a leak would have been seen"),
)
result_table(
    "containment_scores",
    "The strongest sign of change at each depth and bearing. Where too few rays pass there is no row",
    real("depth", "m"),
    real("bearing", "Middle of a sector, degrees clockwise from north"),
    words("evidence", "`reflection` or `delay`"),
    real("distance", "From the well, m"),
    real("change", "In reflection coefficient, or in the direct wave's time, s"),
    real("score", "The size of that change in standard deviations of the noise"),
    real("detectable", "The smallest change that would pass the threshold at the best seen distance, same unit"),
    whole("shots", "That see the place"),
)

"""The reservoir's reflected waveforms, and how they change."""

from monitor.store.tables.declare import position, real, result_table, whole, words

result_table(
    "reflection_levels",
    "What each level's reflections were corrected for: how its direct waves differ from the baseline's model",
    real("depth", "Of the level, m"),
    real("coupling", "Strength of the vertical component, or of the only one, against the other levels"),
    real("radial_coupling", "The same for the radial component; empty if there is none", null=True),
    real("delay", "How late the direct wave is, against the deepest levels, s"),
    public=False,
)
result_table(
    "changes",
    "How much the reservoir's reflection changed since the baseline. It needs no rock physics",
    *position(),
    words("mode", "`PP`, or `PS` for the converted wave"),
    whole("fold", "Number of pairs of traces"),
    real("baseline", "Rms reflection coefficient of the baseline, over the window's frequencies"),
    real("change", "Rms of its change, with the noise in it"),
    real("noise", "What `change` would be from the noise of single traces alone"),
    kind="map",
)

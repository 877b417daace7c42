"""The first schema."""

import sqlalchemy as sa
from alembic import op

revision = "0001"
down_revision = None


def upgrade() -> None:
    op.create_table(
        "site", sa.Column("id", sa.Text(), nullable=False), sa.PrimaryKeyConstraint("id", name=op.f("pk_site"))
    )
    op.create_table(
        "wells",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("name", sa.Text(), nullable=False),
        sa.Column("x", sa.Double(), nullable=False),
        sa.Column("y", sa.Double(), nullable=False),
        sa.Column("elevation", sa.Double(), nullable=False),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_wells")),
        sa.UniqueConstraint("name", name=op.f("uq_wells_name")),
    )
    op.create_table(
        "surveys",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("name", sa.Text(), nullable=False),
        sa.Column("date", sa.Date(), nullable=False),
        sa.Column("well_id", sa.Integer(), nullable=False),
        sa.Column("dt", sa.Double(), nullable=False),
        sa.Column("sample_count", sa.Integer(), nullable=False),
        sa.Column("withdrawn", sa.DateTime(), nullable=True),
        sa.Column("withdrawal_reason", sa.Text(), nullable=True),
        sa.CheckConstraint("dt > 0 AND sample_count > 0", name=op.f("ck_surveys_has_samples")),
        sa.ForeignKeyConstraint(["well_id"], ["wells.id"], name=op.f("fk_surveys_well_id")),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_surveys")),
    )
    op.create_index(
        "ix_surveys_name",
        "surveys",
        ["name"],
        unique=True,
        sqlite_where=sa.text("withdrawn IS NULL"),
        postgresql_where=sa.text("withdrawn IS NULL"),
    )
    op.create_table(
        "job_runs",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("version_id", sa.Text(), nullable=False),
        sa.Column("job", sa.Text(), nullable=False),
        sa.Column("survey_id", sa.Integer(), nullable=True),
        sa.Column("finished", sa.DateTime(), nullable=False),
        sa.Column("seconds", sa.Double(), nullable=False),
        sa.Column("outcome", sa.Text(), nullable=False),
        sa.Column("reason", sa.Text(), nullable=True),
        sa.Column("traceback", sa.Text(), nullable=True),
        sa.CheckConstraint("outcome IN ('computed', 'failed', 'not possible')", name=op.f("ck_job_runs_outcome")),
        sa.ForeignKeyConstraint(["survey_id"], ["surveys.id"], name=op.f("fk_job_runs_survey_id")),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_job_runs")),
    )
    op.create_index(op.f("ix_job_runs_version_id"), "job_runs", ["version_id"], unique=False)
    op.create_table(
        "manual_edits",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("survey_id", sa.Integer(), nullable=False),
        sa.Column("kind", sa.Text(), nullable=False),
        sa.Column("shot", sa.BigInteger(), nullable=True),
        sa.Column("depth", sa.Double(), nullable=True),
        sa.Column("time", sa.Double(), nullable=True),
        sa.Column("reason", sa.Text(), nullable=False),
        sa.Column("author", sa.Text(), nullable=False),
        sa.Column("created", sa.DateTime(), nullable=False),
        sa.Column("undone", sa.DateTime(), nullable=True),
        sa.CheckConstraint("depth IS NOT NULL OR kind = 'reject_shot'", name=op.f("ck_manual_edits_has_depth")),
        sa.CheckConstraint("kind IN ('pick', 'reject_shot', 'reject_level')", name=op.f("ck_manual_edits_kind")),
        sa.CheckConstraint("shot IS NOT NULL OR kind = 'reject_level'", name=op.f("ck_manual_edits_has_shot")),
        sa.CheckConstraint("time IS NOT NULL OR kind <> 'pick'", name=op.f("ck_manual_edits_has_time")),
        sa.ForeignKeyConstraint(["survey_id"], ["surveys.id"], name=op.f("fk_manual_edits_survey_id")),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_manual_edits")),
    )
    op.create_table(
        "receivers",
        sa.Column("survey_id", sa.Integer(), nullable=False),
        sa.Column("receiver", sa.Integer(), nullable=False),
        sa.Column("depth", sa.Double(), nullable=True),
        sa.Column("md", sa.Double(), nullable=True),
        sa.Column("receiver_elevation", sa.Double(), nullable=True),
        sa.Column("receiver_x", sa.Double(), nullable=True),
        sa.Column("receiver_y", sa.Double(), nullable=True),
        sa.ForeignKeyConstraint(["survey_id"], ["surveys.id"], name=op.f("fk_receivers_survey_id")),
        sa.PrimaryKeyConstraint("survey_id", "receiver", name=op.f("pk_receivers")),
    )
    op.create_table(
        "shots",
        sa.Column("survey_id", sa.Integer(), nullable=False),
        sa.Column("shot", sa.BigInteger(), nullable=False),
        sa.Column("source_x", sa.Double(), nullable=True),
        sa.Column("source_y", sa.Double(), nullable=True),
        sa.Column("offset", sa.Double(), nullable=True),
        sa.Column("source_elevation", sa.Double(), nullable=True),
        sa.Column("source_depth", sa.Double(), nullable=True),
        sa.ForeignKeyConstraint(["survey_id"], ["surveys.id"], name=op.f("fk_shots_survey_id")),
        sa.PrimaryKeyConstraint("survey_id", "shot", name=op.f("pk_shots")),
    )
    op.create_table(
        "versions",
        sa.Column("key", sa.Integer(), nullable=False),
        sa.Column("id", sa.Text(), nullable=False),
        sa.Column("job", sa.Text(), nullable=False),
        sa.Column("algorithm", sa.Integer(), nullable=False),
        sa.Column("well_id", sa.Integer(), nullable=False),
        sa.Column("survey_id", sa.Integer(), nullable=True),
        sa.Column("created", sa.DateTime(), nullable=False),
        sa.Column("package_version", sa.Text(), nullable=False),
        sa.Column("notes", sa.Text(), nullable=False),
        sa.ForeignKeyConstraint(["survey_id"], ["surveys.id"], name=op.f("fk_versions_survey_id")),
        sa.ForeignKeyConstraint(["well_id"], ["wells.id"], name=op.f("fk_versions_well_id")),
        sa.PrimaryKeyConstraint("key", name=op.f("pk_versions")),
        sa.UniqueConstraint("id", name=op.f("uq_versions_id")),
        sqlite_autoincrement=True,
    )
    op.create_table(
        "amplitude_changes",
        sa.Column("version_key", sa.Integer(), nullable=False),
        sa.Column("row_order", sa.Integer(), nullable=False),
        sa.Column("x", sa.Double(), nullable=False),
        sa.Column("y", sa.Double(), nullable=False),
        sa.Column("fold", sa.BigInteger(), nullable=False),
        sa.Column("angle", sa.Double(), nullable=False),
        sa.Column("amplitude", sa.Double(), nullable=False),
        sa.Column("amplitude_sd", sa.Double(), nullable=False),
        sa.ForeignKeyConstraint(
            ["version_key"], ["versions.key"], name=op.f("fk_amplitude_changes_version_key"), ondelete="CASCADE"
        ),
        sa.PrimaryKeyConstraint("version_key", "row_order", name=op.f("pk_amplitude_changes")),
        sqlite_with_rowid=False,
    )
    op.create_table(
        "anisotropy",
        sa.Column("version_key", sa.Integer(), nullable=False),
        sa.Column("row_order", sa.Integer(), nullable=False),
        sa.Column("quadrant", sa.Text(), nullable=False),
        sa.Column("delta", sa.Double(), nullable=True),
        sa.Column("delta_sd", sa.Double(), nullable=False),
        sa.Column("epsilon", sa.Double(), nullable=True),
        sa.Column("epsilon_sd", sa.Double(), nullable=False),
        sa.Column("vertical_velocity", sa.Double(), nullable=False),
        sa.Column("shots", sa.BigInteger(), nullable=False),
        sa.ForeignKeyConstraint(
            ["version_key"], ["versions.key"], name=op.f("fk_anisotropy_version_key"), ondelete="CASCADE"
        ),
        sa.PrimaryKeyConstraint("version_key", "row_order", name=op.f("pk_anisotropy")),
        sqlite_with_rowid=False,
    )
    op.create_table(
        "arrays",
        sa.Column("version_key", sa.Integer(), nullable=False),
        sa.Column("name", sa.Text(), nullable=False),
        sa.Column("checksum", sa.Text(), nullable=False),
        sa.ForeignKeyConstraint(
            ["version_key"], ["versions.key"], name=op.f("fk_arrays_version_key"), ondelete="CASCADE"
        ),
        sa.PrimaryKeyConstraint("version_key", "name", name=op.f("pk_arrays")),
        sqlite_with_rowid=False,
    )
    op.create_table(
        "attenuation",
        sa.Column("version_key", sa.Integer(), nullable=False),
        sa.Column("row_order", sa.Integer(), nullable=False),
        sa.Column("top", sa.Double(), nullable=False),
        sa.Column("bottom", sa.Double(), nullable=False),
        sa.Column("gamma1", sa.Double(), nullable=True),
        sa.Column("gamma1_sd", sa.Double(), nullable=True),
        sa.Column("kappa1", sa.Double(), nullable=True),
        sa.Column("kappa1_sd", sa.Double(), nullable=True),
        sa.Column("gamma3", sa.Double(), nullable=True),
        sa.Column("gamma3_sd", sa.Double(), nullable=True),
        sa.Column("kappa3", sa.Double(), nullable=True),
        sa.Column("kappa3_sd", sa.Double(), nullable=True),
        sa.Column("unresolved", sa.Text(), nullable=True),
        sa.Column("qe", sa.Double(), nullable=True),
        sa.Column("qe_sd", sa.Double(), nullable=True),
        sa.Column("flag", sa.Text(), nullable=False),
        sa.Column("crossover", sa.Double(), nullable=True),
        sa.Column("frequency", sa.Double(), nullable=False),
        sa.Column("frequency_low", sa.Double(), nullable=False),
        sa.Column("frequency_high", sa.Double(), nullable=False),
        sa.Column("q_low", sa.Double(), nullable=True),
        sa.Column("q_middle", sa.Double(), nullable=True),
        sa.Column("q_high", sa.Double(), nullable=True),
        sa.Column("levels", sa.BigInteger(), nullable=False),
        sa.ForeignKeyConstraint(
            ["version_key"], ["versions.key"], name=op.f("fk_attenuation_version_key"), ondelete="CASCADE"
        ),
        sa.PrimaryKeyConstraint("version_key", "row_order", name=op.f("pk_attenuation")),
        sqlite_with_rowid=False,
    )
    op.create_table(
        "ava",
        sa.Column("version_key", sa.Integer(), nullable=False),
        sa.Column("row_order", sa.Integer(), nullable=False),
        sa.Column("x", sa.Double(), nullable=False),
        sa.Column("y", sa.Double(), nullable=False),
        sa.Column("intercept", sa.Double(), nullable=False),
        sa.Column("gradient", sa.Double(), nullable=False),
        sa.Column("fold", sa.BigInteger(), nullable=False),
        sa.Column("intercept_sd", sa.Double(), nullable=False),
        sa.Column("gradient_sd", sa.Double(), nullable=False),
        sa.Column("shear", sa.Double(), nullable=False),
        sa.Column("sum", sa.Double(), nullable=False),
        sa.Column("avo_class", sa.Text(), nullable=True),
        sa.Column("mean_angle", sa.Double(), nullable=False),
        sa.Column("amplitude", sa.Double(), nullable=False),
        sa.Column("amplitude_sd", sa.Double(), nullable=False),
        sa.ForeignKeyConstraint(["version_key"], ["versions.key"], name=op.f("fk_ava_version_key"), ondelete="CASCADE"),
        sa.PrimaryKeyConstraint("version_key", "row_order", name=op.f("pk_ava")),
        sqlite_with_rowid=False,
    )
    op.create_table(
        "ava_amplitudes",
        sa.Column("version_key", sa.Integer(), nullable=False),
        sa.Column("row_order", sa.Integer(), nullable=False),
        sa.Column("x", sa.Double(), nullable=False),
        sa.Column("y", sa.Double(), nullable=False),
        sa.Column("fold", sa.BigInteger(), nullable=False),
        sa.Column("angle", sa.Double(), nullable=False),
        sa.Column("amplitude", sa.Double(), nullable=False),
        sa.Column("amplitude_sd", sa.Double(), nullable=False),
        sa.ForeignKeyConstraint(
            ["version_key"], ["versions.key"], name=op.f("fk_ava_amplitudes_version_key"), ondelete="CASCADE"
        ),
        sa.PrimaryKeyConstraint("version_key", "row_order", name=op.f("pk_ava_amplitudes")),
        sqlite_with_rowid=False,
    )
    op.create_table(
        "ava_trend",
        sa.Column("version_key", sa.Integer(), nullable=False),
        sa.Column("row_order", sa.Integer(), nullable=False),
        sa.Column("intercept", sa.Double(), nullable=False),
        sa.Column("gradient", sa.Double(), nullable=False),
        sa.Column("slope", sa.Double(), nullable=False),
        sa.ForeignKeyConstraint(
            ["version_key"], ["versions.key"], name=op.f("fk_ava_trend_version_key"), ondelete="CASCADE"
        ),
        sa.PrimaryKeyConstraint("version_key", "row_order", name=op.f("pk_ava_trend")),
        sqlite_with_rowid=False,
    )
    op.create_table(
        "calibrated_sonic",
        sa.Column("version_key", sa.Integer(), nullable=False),
        sa.Column("row_order", sa.Integer(), nullable=False),
        sa.Column("md", sa.Double(), nullable=False),
        sa.Column("depth", sa.Double(), nullable=False),
        sa.Column("vp", sa.Double(), nullable=False),
        sa.Column("vp_calibrated", sa.Double(), nullable=False),
        sa.Column("time", sa.Double(), nullable=False),
        sa.ForeignKeyConstraint(
            ["version_key"], ["versions.key"], name=op.f("fk_calibrated_sonic_version_key"), ondelete="CASCADE"
        ),
        sa.PrimaryKeyConstraint("version_key", "row_order", name=op.f("pk_calibrated_sonic")),
        sqlite_with_rowid=False,
    )
    op.create_table(
        "changes",
        sa.Column("version_key", sa.Integer(), nullable=False),
        sa.Column("row_order", sa.Integer(), nullable=False),
        sa.Column("x", sa.Double(), nullable=False),
        sa.Column("y", sa.Double(), nullable=False),
        sa.Column("mode", sa.Text(), nullable=False),
        sa.Column("fold", sa.BigInteger(), nullable=False),
        sa.Column("baseline", sa.Double(), nullable=False),
        sa.Column("change", sa.Double(), nullable=False),
        sa.Column("noise", sa.Double(), nullable=False),
        sa.ForeignKeyConstraint(
            ["version_key"], ["versions.key"], name=op.f("fk_changes_version_key"), ondelete="CASCADE"
        ),
        sa.PrimaryKeyConstraint("version_key", "row_order", name=op.f("pk_changes")),
        sqlite_with_rowid=False,
    )
    op.create_table(
        "check_levels",
        sa.Column("version_key", sa.Integer(), nullable=False),
        sa.Column("row_order", sa.Integer(), nullable=False),
        sa.Column("shot", sa.BigInteger(), nullable=False),
        sa.Column("first_shot", sa.BigInteger(), nullable=False),
        sa.Column("depth", sa.Double(), nullable=False),
        sa.Column("time_difference", sa.Double(), nullable=False),
        sa.Column("amplitude_ratio", sa.Double(), nullable=True),
        sa.Column("nrms", sa.Double(), nullable=True),
        sa.ForeignKeyConstraint(
            ["version_key"], ["versions.key"], name=op.f("fk_check_levels_version_key"), ondelete="CASCADE"
        ),
        sa.PrimaryKeyConstraint("version_key", "row_order", name=op.f("pk_check_levels")),
        sqlite_with_rowid=False,
    )
    op.create_table(
        "checkshot_drift",
        sa.Column("version_key", sa.Integer(), nullable=False),
        sa.Column("row_order", sa.Integer(), nullable=False),
        sa.Column("depth", sa.Double(), nullable=False),
        sa.Column("time", sa.Double(), nullable=False),
        sa.Column("sonic_time", sa.Double(), nullable=False),
        sa.Column("drift", sa.Double(), nullable=False),
        sa.Column("fitted_drift", sa.Double(), nullable=False),
        sa.Column("in_gap", sa.Boolean(), nullable=False),
        sa.ForeignKeyConstraint(
            ["version_key"], ["versions.key"], name=op.f("fk_checkshot_drift_version_key"), ondelete="CASCADE"
        ),
        sa.PrimaryKeyConstraint("version_key", "row_order", name=op.f("pk_checkshot_drift")),
        sqlite_with_rowid=False,
    )
    op.create_table(
        "checkshot_sonic",
        sa.Column("version_key", sa.Integer(), nullable=False),
        sa.Column("row_order", sa.Integer(), nullable=False),
        sa.Column("md", sa.Double(), nullable=False),
        sa.Column("depth", sa.Double(), nullable=False),
        sa.Column("vp", sa.Double(), nullable=False),
        sa.Column("vp_calibrated", sa.Double(), nullable=False),
        sa.Column("time", sa.Double(), nullable=False),
        sa.ForeignKeyConstraint(
            ["version_key"], ["versions.key"], name=op.f("fk_checkshot_sonic_version_key"), ondelete="CASCADE"
        ),
        sa.PrimaryKeyConstraint("version_key", "row_order", name=op.f("pk_checkshot_sonic")),
        sqlite_with_rowid=False,
    )
    op.create_table(
        "checkshots",
        sa.Column("version_key", sa.Integer(), nullable=False),
        sa.Column("row_order", sa.Integer(), nullable=False),
        sa.Column("md", sa.Double(), nullable=False),
        sa.Column("depth", sa.Double(), nullable=False),
        sa.Column("time", sa.Double(), nullable=False),
        sa.ForeignKeyConstraint(
            ["version_key"], ["versions.key"], name=op.f("fk_checkshots_version_key"), ondelete="CASCADE"
        ),
        sa.PrimaryKeyConstraint("version_key", "row_order", name=op.f("pk_checkshots")),
        sqlite_with_rowid=False,
    )
    op.create_table(
        "containment",
        sa.Column("version_key", sa.Integer(), nullable=False),
        sa.Column("row_order", sa.Integer(), nullable=False),
        sa.Column("verdict", sa.Text(), nullable=False),
        sa.Column("summary", sa.Text(), nullable=False),
        sa.Column("score", sa.Double(), nullable=True),
        sa.Column("threshold", sa.Double(), nullable=False),
        sa.Column("false_alarm_rate", sa.Double(), nullable=False),
        sa.Column("evidence", sa.Text(), nullable=True),
        sa.Column("depth", sa.Double(), nullable=True),
        sa.Column("bearing", sa.Double(), nullable=True),
        sa.Column("distance", sa.Double(), nullable=True),
        sa.Column("top", sa.Double(), nullable=True),
        sa.Column("bottom", sa.Double(), nullable=True),
        sa.Column("coverage", sa.Double(), nullable=False),
        sa.ForeignKeyConstraint(
            ["version_key"], ["versions.key"], name=op.f("fk_containment_version_key"), ondelete="CASCADE"
        ),
        sa.PrimaryKeyConstraint("version_key", "row_order", name=op.f("pk_containment")),
        sqlite_with_rowid=False,
    )
    op.create_table(
        "containment_scores",
        sa.Column("version_key", sa.Integer(), nullable=False),
        sa.Column("row_order", sa.Integer(), nullable=False),
        sa.Column("depth", sa.Double(), nullable=False),
        sa.Column("bearing", sa.Double(), nullable=False),
        sa.Column("evidence", sa.Text(), nullable=False),
        sa.Column("distance", sa.Double(), nullable=False),
        sa.Column("change", sa.Double(), nullable=False),
        sa.Column("score", sa.Double(), nullable=False),
        sa.Column("detectable", sa.Double(), nullable=False),
        sa.Column("shots", sa.BigInteger(), nullable=False),
        sa.ForeignKeyConstraint(
            ["version_key"], ["versions.key"], name=op.f("fk_containment_scores_version_key"), ondelete="CASCADE"
        ),
        sa.PrimaryKeyConstraint("version_key", "row_order", name=op.f("pk_containment_scores")),
        sqlite_with_rowid=False,
    )
    op.create_table(
        "corridor_samples",
        sa.Column("version_key", sa.Integer(), nullable=False),
        sa.Column("row_order", sa.Integer(), nullable=False),
        sa.Column("time", sa.Double(), nullable=False),
        sa.Column("depth", sa.Double(), nullable=False),
        sa.Column("outside", sa.Double(), nullable=True),
        sa.Column("inside", sa.Double(), nullable=True),
        sa.Column("outside_fold", sa.BigInteger(), nullable=False),
        sa.Column("inside_fold", sa.BigInteger(), nullable=False),
        sa.ForeignKeyConstraint(
            ["version_key"], ["versions.key"], name=op.f("fk_corridor_samples_version_key"), ondelete="CASCADE"
        ),
        sa.PrimaryKeyConstraint("version_key", "row_order", name=op.f("pk_corridor_samples")),
        sqlite_with_rowid=False,
    )
    op.create_table(
        "couplings",
        sa.Column("version_key", sa.Integer(), nullable=False),
        sa.Column("row_order", sa.Integer(), nullable=False),
        sa.Column("depth", sa.Double(), nullable=False),
        sa.Column("coupling", sa.Double(), nullable=True),
        sa.Column("coupling_sd", sa.Double(), nullable=True),
        sa.Column("shots", sa.BigInteger(), nullable=False),
        sa.ForeignKeyConstraint(
            ["version_key"], ["versions.key"], name=op.f("fk_couplings_version_key"), ondelete="CASCADE"
        ),
        sa.PrimaryKeyConstraint("version_key", "row_order", name=op.f("pk_couplings")),
        sqlite_with_rowid=False,
    )
    op.create_table(
        "damaged_versions",
        sa.Column("version_key", sa.Integer(), nullable=False),
        sa.Column("damage", sa.Text(), nullable=False),
        sa.ForeignKeyConstraint(
            ["version_key"], ["versions.key"], name=op.f("fk_damaged_versions_version_key"), ondelete="CASCADE"
        ),
        sa.PrimaryKeyConstraint("version_key", name=op.f("pk_damaged_versions")),
    )
    op.create_table(
        "decay_curves",
        sa.Column("version_key", sa.Integer(), nullable=False),
        sa.Column("row_order", sa.Integer(), nullable=False),
        sa.Column("top", sa.Double(), nullable=False),
        sa.Column("bottom", sa.Double(), nullable=False),
        sa.Column("frequency", sa.Double(), nullable=False),
        sa.Column("alpha", sa.Double(), nullable=True),
        sa.Column("alpha_sd", sa.Double(), nullable=True),
        sa.ForeignKeyConstraint(
            ["version_key"], ["versions.key"], name=op.f("fk_decay_curves_version_key"), ondelete="CASCADE"
        ),
        sa.PrimaryKeyConstraint("version_key", "row_order", name=op.f("pk_decay_curves")),
        sqlite_with_rowid=False,
    )
    op.create_table(
        "deconvolution",
        sa.Column("version_key", sa.Integer(), nullable=False),
        sa.Column("row_order", sa.Integer(), nullable=False),
        sa.Column("low_cut", sa.Double(), nullable=False),
        sa.Column("low_pass", sa.Double(), nullable=False),
        sa.Column("high_pass", sa.Double(), nullable=False),
        sa.Column("high_cut", sa.Double(), nullable=False),
        sa.Column("whitening", sa.Double(), nullable=False),
        sa.Column("decay_rate", sa.Double(), nullable=False),
        sa.Column("sensor", sa.Text(), nullable=False),
        sa.ForeignKeyConstraint(
            ["version_key"], ["versions.key"], name=op.f("fk_deconvolution_version_key"), ondelete="CASCADE"
        ),
        sa.PrimaryKeyConstraint("version_key", "row_order", name=op.f("pk_deconvolution")),
        sqlite_with_rowid=False,
    )
    op.create_table(
        "differences",
        sa.Column("version_key", sa.Integer(), nullable=False),
        sa.Column("row_order", sa.Integer(), nullable=False),
        sa.Column("x", sa.Double(), nullable=False),
        sa.Column("y", sa.Double(), nullable=False),
        sa.Column("d_intercept", sa.Double(), nullable=False),
        sa.Column("d_gradient", sa.Double(), nullable=False),
        sa.Column("d_shear", sa.Double(), nullable=False),
        sa.Column("d_sum", sa.Double(), nullable=False),
        sa.Column("proxy1", sa.Double(), nullable=True),
        sa.Column("proxy2", sa.Double(), nullable=True),
        sa.Column("fold", sa.BigInteger(), nullable=False),
        sa.Column("d_intercept_sd", sa.Double(), nullable=False),
        sa.Column("d_gradient_sd", sa.Double(), nullable=False),
        sa.Column("mean_angle", sa.Double(), nullable=False),
        sa.Column("d_amplitude", sa.Double(), nullable=False),
        sa.Column("d_amplitude_sd", sa.Double(), nullable=False),
        sa.ForeignKeyConstraint(
            ["version_key"], ["versions.key"], name=op.f("fk_differences_version_key"), ondelete="CASCADE"
        ),
        sa.PrimaryKeyConstraint("version_key", "row_order", name=op.f("pk_differences")),
        sqlite_with_rowid=False,
    )
    op.create_table(
        "direct_amplitudes",
        sa.Column("version_key", sa.Integer(), nullable=False),
        sa.Column("row_order", sa.Integer(), nullable=False),
        sa.Column("shot", sa.BigInteger(), nullable=False),
        sa.Column("depth", sa.Double(), nullable=False),
        sa.Column("offset", sa.Double(), nullable=False),
        sa.Column("angle", sa.Double(), nullable=False),
        sa.Column("observed", sa.Double(), nullable=False),
        sa.Column("predicted", sa.Double(), nullable=False),
        sa.Column("predicted_by_law", sa.Double(), nullable=True),
        sa.Column("observed_loss", sa.Double(), nullable=False),
        sa.Column("predicted_loss", sa.Double(), nullable=False),
        sa.ForeignKeyConstraint(
            ["version_key"], ["versions.key"], name=op.f("fk_direct_amplitudes_version_key"), ondelete="CASCADE"
        ),
        sa.PrimaryKeyConstraint("version_key", "row_order", name=op.f("pk_direct_amplitudes")),
        sqlite_with_rowid=False,
    )
    op.create_table(
        "direct_delays",
        sa.Column("version_key", sa.Integer(), nullable=False),
        sa.Column("row_order", sa.Integer(), nullable=False),
        sa.Column("shot", sa.BigInteger(), nullable=False),
        sa.Column("depth", sa.Double(), nullable=False),
        sa.Column("delay", sa.Double(), nullable=False),
        sa.ForeignKeyConstraint(
            ["version_key"], ["versions.key"], name=op.f("fk_direct_delays_version_key"), ondelete="CASCADE"
        ),
        sa.PrimaryKeyConstraint("version_key", "row_order", name=op.f("pk_direct_delays")),
        sqlite_with_rowid=False,
    )
    op.create_table(
        "discriminator",
        sa.Column("version_key", sa.Integer(), nullable=False),
        sa.Column("row_order", sa.Integer(), nullable=False),
        sa.Column("intercept", sa.Double(), nullable=False),
        sa.Column("gradient", sa.Double(), nullable=False),
        sa.Column("slope", sa.Double(), nullable=False),
        sa.ForeignKeyConstraint(
            ["version_key"], ["versions.key"], name=op.f("fk_discriminator_version_key"), ondelete="CASCADE"
        ),
        sa.PrimaryKeyConstraint("version_key", "row_order", name=op.f("pk_discriminator")),
        sqlite_with_rowid=False,
    )
    op.create_table(
        "dispersion_curves",
        sa.Column("version_key", sa.Integer(), nullable=False),
        sa.Column("row_order", sa.Integer(), nullable=False),
        sa.Column("top", sa.Double(), nullable=False),
        sa.Column("bottom", sa.Double(), nullable=False),
        sa.Column("frequency", sa.Double(), nullable=False),
        sa.Column("velocity", sa.Double(), nullable=True),
        sa.Column("velocity_sd", sa.Double(), nullable=True),
        sa.ForeignKeyConstraint(
            ["version_key"], ["versions.key"], name=op.f("fk_dispersion_curves_version_key"), ondelete="CASCADE"
        ),
        sa.PrimaryKeyConstraint("version_key", "row_order", name=op.f("pk_dispersion_curves")),
        sqlite_with_rowid=False,
    )
    op.create_table(
        "dry_frames",
        sa.Column("version_key", sa.Integer(), nullable=False),
        sa.Column("row_order", sa.Integer(), nullable=False),
        sa.Column("layer", sa.BigInteger(), nullable=False),
        sa.Column("dp", sa.Double(), nullable=False),
        sa.Column("bulk_ratio", sa.Double(), nullable=False),
        sa.Column("shear_ratio", sa.Double(), nullable=False),
        sa.ForeignKeyConstraint(
            ["version_key"], ["versions.key"], name=op.f("fk_dry_frames_version_key"), ondelete="CASCADE"
        ),
        sa.PrimaryKeyConstraint("version_key", "row_order", name=op.f("pk_dry_frames")),
        sqlite_with_rowid=False,
    )
    op.create_table(
        "estimates",
        sa.Column("version_key", sa.Integer(), nullable=False),
        sa.Column("row_order", sa.Integer(), nullable=False),
        sa.Column("x", sa.Double(), nullable=False),
        sa.Column("y", sa.Double(), nullable=False),
        sa.Column("method", sa.Text(), nullable=False),
        sa.Column("dp", sa.Double(), nullable=False),
        sa.Column("ds", sa.Double(), nullable=False),
        sa.Column("dp_sd", sa.Double(), nullable=False),
        sa.Column("ds_sd", sa.Double(), nullable=False),
        sa.Column("p_co2", sa.Double(), nullable=False),
        sa.Column("dp_resolved", sa.Boolean(), nullable=False),
        sa.Column("ds_resolved", sa.Boolean(), nullable=False),
        sa.ForeignKeyConstraint(
            ["version_key"], ["versions.key"], name=op.f("fk_estimates_version_key"), ondelete="CASCADE"
        ),
        sa.PrimaryKeyConstraint("version_key", "row_order", name=op.f("pk_estimates")),
        sqlite_with_rowid=False,
    )
    op.create_table(
        "files",
        sa.Column("version_key", sa.Integer(), nullable=False),
        sa.Column("role", sa.Text(), nullable=False),
        sa.Column("path", sa.Text(), nullable=False),
        sa.Column("sha256", sa.Text(), nullable=False),
        sa.Column("size", sa.BigInteger(), nullable=False),
        sa.Column("modified", sa.BigInteger(), nullable=False),
        sa.ForeignKeyConstraint(
            ["version_key"], ["versions.key"], name=op.f("fk_files_version_key"), ondelete="CASCADE"
        ),
        sa.PrimaryKeyConstraint("version_key", "role", name=op.f("pk_files")),
    )
    op.create_table(
        "fluids",
        sa.Column("version_key", sa.Integer(), nullable=False),
        sa.Column("row_order", sa.Integer(), nullable=False),
        sa.Column("pressure", sa.Double(), nullable=False),
        sa.Column("brine_modulus", sa.Double(), nullable=True),
        sa.Column("brine_density", sa.Double(), nullable=True),
        sa.Column("co2_modulus", sa.Double(), nullable=True),
        sa.Column("co2_density", sa.Double(), nullable=True),
        sa.Column("oil_modulus", sa.Double(), nullable=True),
        sa.Column("oil_density", sa.Double(), nullable=True),
        sa.Column("gas_modulus", sa.Double(), nullable=True),
        sa.Column("gas_density", sa.Double(), nullable=True),
        sa.ForeignKeyConstraint(
            ["version_key"], ["versions.key"], name=op.f("fk_fluids_version_key"), ondelete="CASCADE"
        ),
        sa.PrimaryKeyConstraint("version_key", "row_order", name=op.f("pk_fluids")),
        sqlite_with_rowid=False,
    )
    op.create_table(
        "gathers",
        sa.Column("version_key", sa.Integer(), nullable=False),
        sa.Column("product", sa.Text(), nullable=False),
        sa.Column("number", sa.BigInteger(), nullable=False),
        sa.Column("components", sa.Text(), nullable=False),
        sa.Column("dt", sa.Double(), nullable=False),
        sa.Column("start", sa.Double(), nullable=False),
        sa.ForeignKeyConstraint(
            ["version_key"], ["versions.key"], name=op.f("fk_gathers_version_key"), ondelete="CASCADE"
        ),
        sa.PrimaryKeyConstraint("version_key", "product", "number", name=op.f("pk_gathers")),
        sqlite_with_rowid=False,
    )
    op.create_table(
        "geometry",
        sa.Column("version_key", sa.Integer(), nullable=False),
        sa.Column("row_order", sa.Integer(), nullable=False),
        sa.Column("gather", sa.BigInteger(), nullable=False),
        sa.Column("shot", sa.BigInteger(), nullable=False),
        sa.Column("level", sa.BigInteger(), nullable=False),
        sa.Column("depth", sa.Double(), nullable=False),
        sa.Column("md", sa.Double(), nullable=False),
        sa.Column("receiver_x", sa.Double(), nullable=False),
        sa.Column("receiver_y", sa.Double(), nullable=False),
        sa.Column("inclination", sa.Double(), nullable=False),
        sa.Column("azimuth", sa.Double(), nullable=False),
        sa.Column("source_x", sa.Double(), nullable=False),
        sa.Column("source_y", sa.Double(), nullable=False),
        sa.Column("source_z", sa.Double(), nullable=False),
        sa.Column("located", sa.Boolean(), nullable=False),
        sa.ForeignKeyConstraint(
            ["version_key"], ["versions.key"], name=op.f("fk_geometry_version_key"), ondelete="CASCADE"
        ),
        sa.PrimaryKeyConstraint("version_key", "row_order", name=op.f("pk_geometry")),
        sqlite_with_rowid=False,
    )
    op.create_table(
        "horizon",
        sa.Column("version_key", sa.Integer(), nullable=False),
        sa.Column("row_order", sa.Integer(), nullable=False),
        sa.Column("frequency", sa.Double(), nullable=False),
        sa.Column("weight", sa.Double(), nullable=False),
        sa.Column("stack_real", sa.Double(), nullable=False),
        sa.Column("stack_imaginary", sa.Double(), nullable=False),
        sa.Column("stack_angle", sa.Double(), nullable=False),
        sa.Column("largest_angle", sa.Double(), nullable=False),
        sa.Column("velocity", sa.Double(), nullable=False),
        sa.Column("time", sa.Double(), nullable=False),
        sa.ForeignKeyConstraint(
            ["version_key"], ["versions.key"], name=op.f("fk_horizon_version_key"), ondelete="CASCADE"
        ),
        sa.PrimaryKeyConstraint("version_key", "row_order", name=op.f("pk_horizon")),
        sqlite_with_rowid=False,
    )
    op.create_table(
        "image_calibration",
        sa.Column("version_key", sa.Integer(), nullable=False),
        sa.Column("row_order", sa.Integer(), nullable=False),
        sa.Column("time", sa.Double(), nullable=False),
        sa.Column("shift", sa.Double(), nullable=False),
        sa.Column("gain", sa.Double(), nullable=False),
        sa.Column("phase", sa.Double(), nullable=False),
        sa.ForeignKeyConstraint(
            ["version_key"], ["versions.key"], name=op.f("fk_image_calibration_version_key"), ondelete="CASCADE"
        ),
        sa.PrimaryKeyConstraint("version_key", "row_order", name=op.f("pk_image_calibration")),
        sqlite_with_rowid=False,
    )
    op.create_table(
        "image_changes",
        sa.Column("version_key", sa.Integer(), nullable=False),
        sa.Column("row_order", sa.Integer(), nullable=False),
        sa.Column("x", sa.Double(), nullable=False),
        sa.Column("y", sa.Double(), nullable=False),
        sa.Column("baseline_amplitude", sa.Double(), nullable=False),
        sa.Column("monitor_amplitude", sa.Double(), nullable=False),
        sa.Column("d_amplitude", sa.Double(), nullable=False),
        sa.Column("difference_amplitude", sa.Double(), nullable=False),
        sa.Column("nrms", sa.Double(), nullable=False),
        sa.Column("time_shift", sa.Double(), nullable=False),
        sa.Column("fold", sa.BigInteger(), nullable=False),
        sa.ForeignKeyConstraint(
            ["version_key"], ["versions.key"], name=op.f("fk_image_changes_version_key"), ondelete="CASCADE"
        ),
        sa.PrimaryKeyConstraint("version_key", "row_order", name=op.f("pk_image_changes")),
        sqlite_with_rowid=False,
    )
    op.create_table(
        "image_map",
        sa.Column("version_key", sa.Integer(), nullable=False),
        sa.Column("row_order", sa.Integer(), nullable=False),
        sa.Column("x", sa.Double(), nullable=False),
        sa.Column("y", sa.Double(), nullable=False),
        sa.Column("fold", sa.BigInteger(), nullable=False),
        sa.Column("amplitude", sa.Double(), nullable=False),
        sa.Column("peak_time", sa.Double(), nullable=False),
        sa.Column("peak_depth", sa.Double(), nullable=False),
        sa.Column("top_depth", sa.Double(), nullable=True),
        sa.ForeignKeyConstraint(
            ["version_key"], ["versions.key"], name=op.f("fk_image_map_version_key"), ondelete="CASCADE"
        ),
        sa.PrimaryKeyConstraint("version_key", "row_order", name=op.f("pk_image_map")),
        sqlite_with_rowid=False,
    )
    op.create_table(
        "log_gaps",
        sa.Column("version_key", sa.Integer(), nullable=False),
        sa.Column("row_order", sa.Integer(), nullable=False),
        sa.Column("curve", sa.Text(), nullable=False),
        sa.Column("top", sa.Double(), nullable=False),
        sa.Column("bottom", sa.Double(), nullable=False),
        sa.Column("treatment", sa.Text(), nullable=False),
        sa.ForeignKeyConstraint(
            ["version_key"], ["versions.key"], name=op.f("fk_log_gaps_version_key"), ondelete="CASCADE"
        ),
        sa.PrimaryKeyConstraint("version_key", "row_order", name=op.f("pk_log_gaps")),
        sqlite_with_rowid=False,
    )
    op.create_table(
        "logs",
        sa.Column("version_key", sa.Integer(), nullable=False),
        sa.Column("row_order", sa.Integer(), nullable=False),
        sa.Column("md", sa.Double(), nullable=False),
        sa.Column("depth", sa.Double(), nullable=False),
        sa.Column("vp", sa.Double(), nullable=True),
        sa.Column("vs", sa.Double(), nullable=True),
        sa.Column("density", sa.Double(), nullable=True),
        sa.Column("gamma_ray", sa.Double(), nullable=True),
        sa.Column("porosity", sa.Double(), nullable=True),
        sa.Column("shale", sa.Double(), nullable=True),
        sa.ForeignKeyConstraint(
            ["version_key"], ["versions.key"], name=op.f("fk_logs_version_key"), ondelete="CASCADE"
        ),
        sa.PrimaryKeyConstraint("version_key", "row_order", name=op.f("pk_logs")),
        sqlite_with_rowid=False,
    )
    op.create_table(
        "monitor_geophone",
        sa.Column("version_key", sa.Integer(), nullable=False),
        sa.Column("row_order", sa.Integer(), nullable=False),
        sa.Column("shot", sa.BigInteger(), nullable=False),
        sa.Column("delay", sa.Double(), nullable=False),
        sa.Column("strength", sa.Double(), nullable=False),
        sa.ForeignKeyConstraint(
            ["version_key"], ["versions.key"], name=op.f("fk_monitor_geophone_version_key"), ondelete="CASCADE"
        ),
        sa.PrimaryKeyConstraint("version_key", "row_order", name=op.f("pk_monitor_geophone")),
        sqlite_with_rowid=False,
    )
    op.create_table(
        "path",
        sa.Column("version_key", sa.Integer(), nullable=False),
        sa.Column("row_order", sa.Integer(), nullable=False),
        sa.Column("md", sa.Double(), nullable=False),
        sa.Column("depth", sa.Double(), nullable=False),
        sa.Column("north", sa.Double(), nullable=False),
        sa.Column("east", sa.Double(), nullable=False),
        sa.Column("inclination", sa.Double(), nullable=False),
        sa.Column("azimuth", sa.Double(), nullable=False),
        sa.ForeignKeyConstraint(
            ["version_key"], ["versions.key"], name=op.f("fk_path_version_key"), ondelete="CASCADE"
        ),
        sa.PrimaryKeyConstraint("version_key", "row_order", name=op.f("pk_path")),
        sqlite_with_rowid=False,
    )
    op.create_table(
        "picks",
        sa.Column("version_key", sa.Integer(), nullable=False),
        sa.Column("row_order", sa.Integer(), nullable=False),
        sa.Column("shot", sa.BigInteger(), nullable=False),
        sa.Column("depth", sa.Double(), nullable=False),
        sa.Column("time", sa.Double(), nullable=True),
        sa.Column("quality", sa.Double(), nullable=True),
        sa.Column("snr", sa.Double(), nullable=True),
        sa.Column("manual", sa.Boolean(), nullable=False),
        sa.Column("reason", sa.Text(), nullable=True),
        sa.ForeignKeyConstraint(
            ["version_key"], ["versions.key"], name=op.f("fk_picks_version_key"), ondelete="CASCADE"
        ),
        sa.PrimaryKeyConstraint("version_key", "row_order", name=op.f("pk_picks")),
        sqlite_with_rowid=False,
    )
    op.create_table(
        "plume",
        sa.Column("version_key", sa.Integer(), nullable=False),
        sa.Column("row_order", sa.Integer(), nullable=False),
        sa.Column("area", sa.Double(), nullable=False),
        sa.Column("area_low", sa.Double(), nullable=False),
        sa.Column("area_high", sa.Double(), nullable=False),
        sa.Column("mass", sa.Double(), nullable=False),
        sa.Column("mass_sd", sa.Double(), nullable=True),
        sa.Column("x", sa.Double(), nullable=True),
        sa.Column("y", sa.Double(), nullable=True),
        sa.Column("patches", sa.BigInteger(), nullable=False),
        sa.Column("lit_area", sa.Double(), nullable=False),
        sa.Column("beyond_lit_area", sa.Boolean(), nullable=False),
        sa.Column("injected", sa.Double(), nullable=True),
        sa.Column("mass_agrees", sa.Boolean(), nullable=True),
        sa.Column("outside_permit", sa.Double(), nullable=True),
        sa.Column("permit_clearance", sa.Double(), nullable=True),
        sa.ForeignKeyConstraint(
            ["version_key"], ["versions.key"], name=op.f("fk_plume_version_key"), ondelete="CASCADE"
        ),
        sa.PrimaryKeyConstraint("version_key", "row_order", name=op.f("pk_plume")),
        sqlite_with_rowid=False,
    )
    op.create_table(
        "plume_gauges",
        sa.Column("version_key", sa.Integer(), nullable=False),
        sa.Column("row_order", sa.Integer(), nullable=False),
        sa.Column("name", sa.Text(), nullable=False),
        sa.Column("x", sa.Double(), nullable=False),
        sa.Column("y", sa.Double(), nullable=False),
        sa.Column("dp_measured", sa.Double(), nullable=True),
        sa.Column("dp", sa.Double(), nullable=True),
        sa.Column("dp_sd", sa.Double(), nullable=True),
        sa.Column("agrees", sa.Boolean(), nullable=True),
        sa.Column("note", sa.Text(), nullable=True),
        sa.ForeignKeyConstraint(
            ["version_key"], ["versions.key"], name=op.f("fk_plume_gauges_version_key"), ondelete="CASCADE"
        ),
        sa.PrimaryKeyConstraint("version_key", "row_order", name=op.f("pk_plume_gauges")),
        sqlite_with_rowid=False,
    )
    op.create_table(
        "plume_injectors",
        sa.Column("version_key", sa.Integer(), nullable=False),
        sa.Column("row_order", sa.Integer(), nullable=False),
        sa.Column("name", sa.Text(), nullable=False),
        sa.Column("x", sa.Double(), nullable=False),
        sa.Column("y", sa.Double(), nullable=False),
        sa.Column("lit", sa.Boolean(), nullable=False),
        sa.Column("reach", sa.Double(), nullable=True),
        sa.Column("bearing", sa.Double(), nullable=True),
        sa.Column("area", sa.Double(), nullable=False),
        sa.Column("mass", sa.Double(), nullable=False),
        sa.Column("beyond_lit_area", sa.Boolean(), nullable=False),
        sa.Column("injected", sa.Double(), nullable=True),
        sa.Column("note", sa.Text(), nullable=True),
        sa.ForeignKeyConstraint(
            ["version_key"], ["versions.key"], name=op.f("fk_plume_injectors_version_key"), ondelete="CASCADE"
        ),
        sa.PrimaryKeyConstraint("version_key", "row_order", name=op.f("pk_plume_injectors")),
        sqlite_with_rowid=False,
    )
    op.create_table(
        "plume_outline",
        sa.Column("version_key", sa.Integer(), nullable=False),
        sa.Column("row_order", sa.Integer(), nullable=False),
        sa.Column("area", sa.Double(), nullable=False),
        sa.Column("wkt", sa.Text(), nullable=False),
        sa.ForeignKeyConstraint(
            ["version_key"], ["versions.key"], name=op.f("fk_plume_outline_version_key"), ondelete="CASCADE"
        ),
        sa.PrimaryKeyConstraint("version_key", "row_order", name=op.f("pk_plume_outline")),
        sqlite_with_rowid=False,
    )
    op.create_table(
        "plume_predictions",
        sa.Column("version_key", sa.Integer(), nullable=False),
        sa.Column("row_order", sa.Integer(), nullable=False),
        sa.Column("name", sa.Text(), nullable=False),
        sa.Column("predicted_for", sa.Text(), nullable=False),
        sa.Column("predicted_area", sa.Double(), nullable=False),
        sa.Column("predicted_lit_area", sa.Double(), nullable=False),
        sa.Column("overlap", sa.Double(), nullable=True),
        sa.Column("unexpected_area", sa.Double(), nullable=False),
        sa.Column("missing_area", sa.Double(), nullable=False),
        sa.Column("wkt", sa.Text(), nullable=False),
        sa.ForeignKeyConstraint(
            ["version_key"], ["versions.key"], name=op.f("fk_plume_predictions_version_key"), ondelete="CASCADE"
        ),
        sa.PrimaryKeyConstraint("version_key", "row_order", name=op.f("pk_plume_predictions")),
        sqlite_with_rowid=False,
    )
    op.create_table(
        "q",
        sa.Column("version_key", sa.Integer(), nullable=False),
        sa.Column("row_order", sa.Integer(), nullable=False),
        sa.Column("method", sa.Text(), nullable=False),
        sa.Column("top", sa.Double(), nullable=False),
        sa.Column("bottom", sa.Double(), nullable=False),
        sa.Column("q", sa.Double(), nullable=True),
        sa.Column("q_sd", sa.Double(), nullable=True),
        sa.Column("flag", sa.Text(), nullable=False),
        sa.Column("kappa", sa.Double(), nullable=True),
        sa.Column("kappa_sd", sa.Double(), nullable=True),
        sa.Column("levels", sa.BigInteger(), nullable=False),
        sa.Column("frequency_low", sa.Double(), nullable=True),
        sa.Column("frequency_high", sa.Double(), nullable=True),
        sa.Column("constant", sa.Double(), nullable=True),
        sa.Column("q_fixed_constant", sa.Double(), nullable=True),
        sa.ForeignKeyConstraint(["version_key"], ["versions.key"], name=op.f("fk_q_version_key"), ondelete="CASCADE"),
        sa.PrimaryKeyConstraint("version_key", "row_order", name=op.f("pk_q")),
        sqlite_with_rowid=False,
    )
    op.create_table(
        "q_boundaries",
        sa.Column("version_key", sa.Integer(), nullable=False),
        sa.Column("row_order", sa.Integer(), nullable=False),
        sa.Column("depth", sa.Double(), nullable=False),
        sa.ForeignKeyConstraint(
            ["version_key"], ["versions.key"], name=op.f("fk_q_boundaries_version_key"), ondelete="CASCADE"
        ),
        sa.PrimaryKeyConstraint("version_key", "row_order", name=op.f("pk_q_boundaries")),
        sqlite_with_rowid=False,
    )
    op.create_table(
        "q_log",
        sa.Column("version_key", sa.Integer(), nullable=False),
        sa.Column("row_order", sa.Integer(), nullable=False),
        sa.Column("depth", sa.Double(), nullable=False),
        sa.Column("top", sa.Double(), nullable=False),
        sa.Column("bottom", sa.Double(), nullable=False),
        sa.Column("q", sa.Double(), nullable=True),
        sa.Column("q_sd", sa.Double(), nullable=True),
        sa.Column("flag", sa.Text(), nullable=False),
        sa.Column("kappa", sa.Double(), nullable=True),
        sa.Column("kappa_sd", sa.Double(), nullable=True),
        sa.ForeignKeyConstraint(
            ["version_key"], ["versions.key"], name=op.f("fk_q_log_version_key"), ondelete="CASCADE"
        ),
        sa.PrimaryKeyConstraint("version_key", "row_order", name=op.f("pk_q_log")),
        sqlite_with_rowid=False,
    )
    op.create_table(
        "q_pairs",
        sa.Column("version_key", sa.Integer(), nullable=False),
        sa.Column("row_order", sa.Integer(), nullable=False),
        sa.Column("basis", sa.Text(), nullable=False),
        sa.Column("shot", sa.BigInteger(), nullable=False),
        sa.Column("top", sa.Double(), nullable=False),
        sa.Column("bottom", sa.Double(), nullable=False),
        sa.Column("time", sa.Double(), nullable=False),
        sa.Column("q", sa.Double(), nullable=True),
        sa.Column("q_sd", sa.Double(), nullable=True),
        sa.Column("flag", sa.Text(), nullable=False),
        sa.Column("kappa", sa.Double(), nullable=True),
        sa.Column("kappa_sd", sa.Double(), nullable=True),
        sa.Column("correlation", sa.Double(), nullable=False),
        sa.Column("accepted", sa.Boolean(), nullable=False),
        sa.ForeignKeyConstraint(
            ["version_key"], ["versions.key"], name=op.f("fk_q_pairs_version_key"), ondelete="CASCADE"
        ),
        sa.PrimaryKeyConstraint("version_key", "row_order", name=op.f("pk_q_pairs")),
        sqlite_with_rowid=False,
    )
    op.create_table(
        "records",
        sa.Column("version_key", sa.Integer(), nullable=False),
        sa.Column("row_order", sa.Integer(), nullable=False),
        sa.Column("gather", sa.BigInteger(), nullable=False),
        sa.Column("shot", sa.BigInteger(), nullable=False),
        sa.Column("delay", sa.Double(), nullable=False),
        sa.Column("strength", sa.Double(), nullable=False),
        sa.Column("basis", sa.Text(), nullable=False),
        sa.ForeignKeyConstraint(
            ["version_key"], ["versions.key"], name=op.f("fk_records_version_key"), ondelete="CASCADE"
        ),
        sa.PrimaryKeyConstraint("version_key", "row_order", name=op.f("pk_records")),
        sqlite_with_rowid=False,
    )
    op.create_table(
        "reflection_levels",
        sa.Column("version_key", sa.Integer(), nullable=False),
        sa.Column("row_order", sa.Integer(), nullable=False),
        sa.Column("depth", sa.Double(), nullable=False),
        sa.Column("coupling", sa.Double(), nullable=False),
        sa.Column("radial_coupling", sa.Double(), nullable=True),
        sa.Column("delay", sa.Double(), nullable=False),
        sa.ForeignKeyConstraint(
            ["version_key"], ["versions.key"], name=op.f("fk_reflection_levels_version_key"), ondelete="CASCADE"
        ),
        sa.PrimaryKeyConstraint("version_key", "row_order", name=op.f("pk_reflection_levels")),
        sqlite_with_rowid=False,
    )
    op.create_table(
        "repeatability",
        sa.Column("version_key", sa.Integer(), nullable=False),
        sa.Column("row_order", sa.Integer(), nullable=False),
        sa.Column("shot", sa.BigInteger(), nullable=False),
        sa.Column("depth", sa.Double(), nullable=False),
        sa.Column("window", sa.Text(), nullable=False),
        sa.Column("stage", sa.Text(), nullable=False),
        sa.Column("nrms", sa.Double(), nullable=False),
        sa.Column("predictability", sa.Double(), nullable=True),
        sa.ForeignKeyConstraint(
            ["version_key"], ["versions.key"], name=op.f("fk_repeatability_version_key"), ondelete="CASCADE"
        ),
        sa.PrimaryKeyConstraint("version_key", "row_order", name=op.f("pk_repeatability")),
        sqlite_with_rowid=False,
    )
    op.create_table(
        "reversed_geophones",
        sa.Column("version_key", sa.Integer(), nullable=False),
        sa.Column("row_order", sa.Integer(), nullable=False),
        sa.Column("depth", sa.Double(), nullable=False),
        sa.Column("component", sa.Text(), nullable=False),
        sa.Column("first_shot", sa.BigInteger(), nullable=False),
        sa.Column("shots", sa.BigInteger(), nullable=False),
        sa.ForeignKeyConstraint(
            ["version_key"], ["versions.key"], name=op.f("fk_reversed_geophones_version_key"), ondelete="CASCADE"
        ),
        sa.PrimaryKeyConstraint("version_key", "row_order", name=op.f("pk_reversed_geophones")),
        sqlite_with_rowid=False,
    )
    op.create_table(
        "reviews",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("version_key", sa.Integer(), nullable=False),
        sa.Column("verdict", sa.Text(), nullable=False),
        sa.Column("reviewer", sa.Text(), nullable=False),
        sa.Column("comment", sa.Text(), nullable=False),
        sa.Column("created", sa.DateTime(), nullable=False),
        sa.CheckConstraint("verdict IN ('approved', 'rejected')", name=op.f("ck_reviews_verdict")),
        sa.ForeignKeyConstraint(["version_key"], ["versions.key"], name=op.f("fk_reviews_version_key")),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_reviews")),
    )
    op.create_table(
        "rise_times",
        sa.Column("version_key", sa.Integer(), nullable=False),
        sa.Column("row_order", sa.Integer(), nullable=False),
        sa.Column("shot", sa.BigInteger(), nullable=False),
        sa.Column("depth", sa.Double(), nullable=False),
        sa.Column("time", sa.Double(), nullable=False),
        sa.Column("rise_time", sa.Double(), nullable=True),
        sa.Column("rise_time_sd", sa.Double(), nullable=True),
        sa.ForeignKeyConstraint(
            ["version_key"], ["versions.key"], name=op.f("fk_rise_times_version_key"), ondelete="CASCADE"
        ),
        sa.PrimaryKeyConstraint("version_key", "row_order", name=op.f("pk_rise_times")),
        sqlite_with_rowid=False,
    )
    op.create_table(
        "rocks",
        sa.Column("version_key", sa.Integer(), nullable=False),
        sa.Column("row_order", sa.Integer(), nullable=False),
        sa.Column("layer", sa.BigInteger(), nullable=False),
        sa.Column("name", sa.Text(), nullable=False),
        sa.Column("top", sa.Double(), nullable=True),
        sa.Column("thickness", sa.Double(), nullable=True),
        sa.Column("vp", sa.Double(), nullable=False),
        sa.Column("vs", sa.Double(), nullable=False),
        sa.Column("density", sa.Double(), nullable=False),
        sa.Column("origin", sa.Text(), nullable=False),
        sa.Column("porosity", sa.Double(), nullable=False),
        sa.Column("shale", sa.Double(), nullable=True),
        sa.Column("mineral_modulus", sa.Double(), nullable=True),
        sa.Column("dry_modulus", sa.Double(), nullable=True),
        sa.Column("shear_modulus", sa.Double(), nullable=False),
        sa.Column("oil_saturation", sa.Double(), nullable=True),
        sa.Column("gas_saturation", sa.Double(), nullable=True),
        sa.Column("co2_saturation", sa.Double(), nullable=True),
        sa.Column("pore_pressure", sa.Double(), nullable=False),
        sa.Column("confining_pressure", sa.Double(), nullable=False),
        sa.Column("mixing", sa.Text(), nullable=False),
        sa.Column("brie_exponent", sa.Double(), nullable=False),
        sa.ForeignKeyConstraint(
            ["version_key"], ["versions.key"], name=op.f("fk_rocks_version_key"), ondelete="CASCADE"
        ),
        sa.PrimaryKeyConstraint("version_key", "row_order", name=op.f("pk_rocks")),
        sqlite_with_rowid=False,
    )
    op.create_table(
        "scattering",
        sa.Column("version_key", sa.Integer(), nullable=False),
        sa.Column("row_order", sa.Integer(), nullable=False),
        sa.Column("top", sa.Double(), nullable=False),
        sa.Column("bottom", sa.Double(), nullable=False),
        sa.Column("gamma_scattering", sa.Double(), nullable=True),
        sa.Column("kappa_scattering", sa.Double(), nullable=True),
        sa.Column("basis", sa.Text(), nullable=True),
        sa.Column("gamma_spreading", sa.Double(), nullable=True),
        sa.Column("kappa_intrinsic", sa.Double(), nullable=True),
        sa.Column("kappa_intrinsic_sd", sa.Double(), nullable=True),
        sa.Column("q_intrinsic", sa.Double(), nullable=True),
        sa.Column("q_intrinsic_sd", sa.Double(), nullable=True),
        sa.Column("flag", sa.Text(), nullable=False),
        sa.Column("gamma_transmitted", sa.Double(), nullable=True),
        sa.Column("kappa_transmitted", sa.Double(), nullable=True),
        sa.Column("gamma_random", sa.Double(), nullable=True),
        sa.Column("kappa_random", sa.Double(), nullable=True),
        sa.Column("gamma_fluctuation", sa.Double(), nullable=True),
        sa.Column("kappa_fluctuation", sa.Double(), nullable=True),
        sa.Column("gamma_random_logs", sa.Double(), nullable=True),
        sa.Column("kappa_random_logs", sa.Double(), nullable=True),
        sa.Column("gamma_odoherty_anstey", sa.Double(), nullable=True),
        sa.Column("kappa_odoherty_anstey", sa.Double(), nullable=True),
        sa.Column("gamma_localisation", sa.Double(), nullable=True),
        sa.Column("kappa_localisation", sa.Double(), nullable=True),
        sa.Column("kappa_random_logs_sd", sa.Double(), nullable=True),
        sa.Column("gamma_spreading_random", sa.Double(), nullable=True),
        sa.Column("q_intrinsic_random", sa.Double(), nullable=True),
        sa.Column("gamma_spreading_fluctuation", sa.Double(), nullable=True),
        sa.Column("q_intrinsic_fluctuation", sa.Double(), nullable=True),
        sa.Column("coverage", sa.Double(), nullable=False),
        sa.Column("spikes", sa.BigInteger(), nullable=False),
        sa.ForeignKeyConstraint(
            ["version_key"], ["versions.key"], name=op.f("fk_scattering_version_key"), ondelete="CASCADE"
        ),
        sa.PrimaryKeyConstraint("version_key", "row_order", name=op.f("pk_scattering")),
        sqlite_with_rowid=False,
    )
    op.create_table(
        "scattering_angles",
        sa.Column("version_key", sa.Integer(), nullable=False),
        sa.Column("row_order", sa.Integer(), nullable=False),
        sa.Column("top", sa.Double(), nullable=False),
        sa.Column("bottom", sa.Double(), nullable=False),
        sa.Column("wave", sa.Text(), nullable=False),
        sa.Column("slowness", sa.Double(), nullable=False),
        sa.Column("angle", sa.Double(), nullable=False),
        sa.Column("gamma_transmitted", sa.Double(), nullable=True),
        sa.Column("kappa_transmitted", sa.Double(), nullable=True),
        sa.Column("gamma_random", sa.Double(), nullable=True),
        sa.Column("kappa_random", sa.Double(), nullable=True),
        sa.Column("gamma_fluctuation", sa.Double(), nullable=True),
        sa.Column("kappa_fluctuation", sa.Double(), nullable=True),
        sa.Column("gamma_random_logs", sa.Double(), nullable=True),
        sa.Column("kappa_random_logs", sa.Double(), nullable=True),
        sa.Column("gamma_odoherty_anstey", sa.Double(), nullable=True),
        sa.Column("kappa_odoherty_anstey", sa.Double(), nullable=True),
        sa.Column("gamma_localisation", sa.Double(), nullable=True),
        sa.Column("kappa_localisation", sa.Double(), nullable=True),
        sa.Column("kappa_random_logs_sd", sa.Double(), nullable=True),
        sa.ForeignKeyConstraint(
            ["version_key"], ["versions.key"], name=op.f("fk_scattering_angles_version_key"), ondelete="CASCADE"
        ),
        sa.PrimaryKeyConstraint("version_key", "row_order", name=op.f("pk_scattering_angles")),
        sqlite_with_rowid=False,
    )
    op.create_table(
        "scattering_spectra",
        sa.Column("version_key", sa.Integer(), nullable=False),
        sa.Column("row_order", sa.Integer(), nullable=False),
        sa.Column("top", sa.Double(), nullable=False),
        sa.Column("bottom", sa.Double(), nullable=False),
        sa.Column("wave", sa.Text(), nullable=False),
        sa.Column("slowness", sa.Double(), nullable=False),
        sa.Column("angle", sa.Double(), nullable=False),
        sa.Column("frequency", sa.Double(), nullable=False),
        sa.Column("energy", sa.Double(), nullable=False),
        sa.Column("energy_random_logs", sa.Double(), nullable=False),
        sa.Column("energy_odoherty_anstey", sa.Double(), nullable=True),
        sa.Column("energy_localisation", sa.Double(), nullable=True),
        sa.ForeignKeyConstraint(
            ["version_key"], ["versions.key"], name=op.f("fk_scattering_spectra_version_key"), ondelete="CASCADE"
        ),
        sa.PrimaryKeyConstraint("version_key", "row_order", name=op.f("pk_scattering_spectra")),
        sqlite_with_rowid=False,
    )
    op.create_table(
        "separation",
        sa.Column("version_key", sa.Integer(), nullable=False),
        sa.Column("row_order", sa.Integer(), nullable=False),
        sa.Column("shot", sa.BigInteger(), nullable=False),
        sa.Column("offset", sa.Double(), nullable=False),
        sa.Column("separated", sa.Boolean(), nullable=False),
        sa.Column("tube_velocity", sa.Double(), nullable=True),
        sa.ForeignKeyConstraint(
            ["version_key"], ["versions.key"], name=op.f("fk_separation_version_key"), ondelete="CASCADE"
        ),
        sa.PrimaryKeyConstraint("version_key", "row_order", name=op.f("pk_separation")),
        sqlite_with_rowid=False,
    )
    op.create_table(
        "shot_matches",
        sa.Column("version_key", sa.Integer(), nullable=False),
        sa.Column("row_order", sa.Integer(), nullable=False),
        sa.Column("shot", sa.BigInteger(), nullable=False),
        sa.Column("x", sa.Double(), nullable=False),
        sa.Column("y", sa.Double(), nullable=False),
        sa.Column("gain", sa.Double(), nullable=False),
        sa.Column("delay", sa.Double(), nullable=False),
        sa.Column("highest_frequency", sa.Double(), nullable=False),
        sa.Column("nrms", sa.Double(), nullable=True),
        sa.ForeignKeyConstraint(
            ["version_key"], ["versions.key"], name=op.f("fk_shot_matches_version_key"), ondelete="CASCADE"
        ),
        sa.PrimaryKeyConstraint("version_key", "row_order", name=op.f("pk_shot_matches")),
        sqlite_with_rowid=False,
    )
    op.create_table(
        "shot_pairs",
        sa.Column("version_key", sa.Integer(), nullable=False),
        sa.Column("row_order", sa.Integer(), nullable=False),
        sa.Column("shot", sa.BigInteger(), nullable=False),
        sa.Column("baseline_shot", sa.BigInteger(), nullable=False),
        sa.Column("x", sa.Double(), nullable=False),
        sa.Column("y", sa.Double(), nullable=False),
        sa.Column("distance", sa.Double(), nullable=False),
        sa.ForeignKeyConstraint(
            ["version_key"], ["versions.key"], name=op.f("fk_shot_pairs_version_key"), ondelete="CASCADE"
        ),
        sa.PrimaryKeyConstraint("version_key", "row_order", name=op.f("pk_shot_pairs")),
        sqlite_with_rowid=False,
    )
    op.create_table(
        "shot_statics",
        sa.Column("version_key", sa.Integer(), nullable=False),
        sa.Column("row_order", sa.Integer(), nullable=False),
        sa.Column("gather", sa.BigInteger(), nullable=False),
        sa.Column("x", sa.Double(), nullable=False),
        sa.Column("y", sa.Double(), nullable=False),
        sa.Column("static", sa.Double(), nullable=False),
        sa.Column("residual", sa.Double(), nullable=False),
        sa.Column("picks", sa.BigInteger(), nullable=False),
        sa.ForeignKeyConstraint(
            ["version_key"], ["versions.key"], name=op.f("fk_shot_statics_version_key"), ondelete="CASCADE"
        ),
        sa.PrimaryKeyConstraint("version_key", "row_order", name=op.f("pk_shot_statics")),
        sqlite_with_rowid=False,
    )
    op.create_table(
        "sonic_drift",
        sa.Column("version_key", sa.Integer(), nullable=False),
        sa.Column("row_order", sa.Integer(), nullable=False),
        sa.Column("depth", sa.Double(), nullable=False),
        sa.Column("time", sa.Double(), nullable=False),
        sa.Column("sonic_time", sa.Double(), nullable=False),
        sa.Column("drift", sa.Double(), nullable=False),
        sa.Column("fitted_drift", sa.Double(), nullable=False),
        sa.Column("in_gap", sa.Boolean(), nullable=False),
        sa.ForeignKeyConstraint(
            ["version_key"], ["versions.key"], name=op.f("fk_sonic_drift_version_key"), ondelete="CASCADE"
        ),
        sa.PrimaryKeyConstraint("version_key", "row_order", name=op.f("pk_sonic_drift")),
        sqlite_with_rowid=False,
    )
    op.create_table(
        "source",
        sa.Column("version_key", sa.Integer(), nullable=False),
        sa.Column("row_order", sa.Integer(), nullable=False),
        sa.Column("kind", sa.Text(), nullable=False),
        sa.Column("period", sa.Double(), nullable=False),
        sa.Column("basis", sa.Text(), nullable=False),
        sa.ForeignKeyConstraint(
            ["version_key"], ["versions.key"], name=op.f("fk_source_version_key"), ondelete="CASCADE"
        ),
        sa.PrimaryKeyConstraint("version_key", "row_order", name=op.f("pk_source")),
        sqlite_with_rowid=False,
    )
    op.create_table(
        "spreading_law",
        sa.Column("version_key", sa.Integer(), nullable=False),
        sa.Column("row_order", sa.Integer(), nullable=False),
        sa.Column("nu", sa.Double(), nullable=False),
        sa.Column("beta", sa.Double(), nullable=True),
        sa.Column("misfit", sa.Double(), nullable=False),
        sa.Column("misfit_gamma_kappa", sa.Double(), nullable=False),
        sa.ForeignKeyConstraint(
            ["version_key"], ["versions.key"], name=op.f("fk_spreading_law_version_key"), ondelete="CASCADE"
        ),
        sa.PrimaryKeyConstraint("version_key", "row_order", name=op.f("pk_spreading_law")),
        sqlite_with_rowid=False,
    )
    op.create_table(
        "stacking_velocity",
        sa.Column("version_key", sa.Integer(), nullable=False),
        sa.Column("row_order", sa.Integer(), nullable=False),
        sa.Column("x", sa.Double(), nullable=False),
        sa.Column("y", sa.Double(), nullable=False),
        sa.Column("velocity", sa.Double(), nullable=False),
        sa.Column("anomaly", sa.Double(), nullable=False),
        sa.ForeignKeyConstraint(
            ["version_key"], ["versions.key"], name=op.f("fk_stacking_velocity_version_key"), ondelete="CASCADE"
        ),
        sa.PrimaryKeyConstraint("version_key", "row_order", name=op.f("pk_stacking_velocity")),
        sqlite_with_rowid=False,
    )
    op.create_table(
        "stacking_velocity_shots",
        sa.Column("version_key", sa.Integer(), nullable=False),
        sa.Column("row_order", sa.Integer(), nullable=False),
        sa.Column("shot", sa.BigInteger(), nullable=False),
        sa.Column("x", sa.Double(), nullable=False),
        sa.Column("y", sa.Double(), nullable=False),
        sa.Column("velocity", sa.Double(), nullable=False),
        sa.Column("model_velocity", sa.Double(), nullable=False),
        sa.Column("misfit", sa.Double(), nullable=False),
        sa.Column("levels", sa.BigInteger(), nullable=False),
        sa.ForeignKeyConstraint(
            ["version_key"], ["versions.key"], name=op.f("fk_stacking_velocity_shots_version_key"), ondelete="CASCADE"
        ),
        sa.PrimaryKeyConstraint("version_key", "row_order", name=op.f("pk_stacking_velocity_shots")),
        sqlite_with_rowid=False,
    )
    op.create_table(
        "surface_trace",
        sa.Column("version_key", sa.Integer(), nullable=False),
        sa.Column("row_order", sa.Integer(), nullable=False),
        sa.Column("time", sa.Double(), nullable=False),
        sa.Column("amplitude", sa.Double(), nullable=False),
        sa.ForeignKeyConstraint(
            ["version_key"], ["versions.key"], name=op.f("fk_surface_trace_version_key"), ondelete="CASCADE"
        ),
        sa.PrimaryKeyConstraint("version_key", "row_order", name=op.f("pk_surface_trace")),
        sqlite_with_rowid=False,
    )
    op.create_table(
        "synthetic_samples",
        sa.Column("version_key", sa.Integer(), nullable=False),
        sa.Column("row_order", sa.Integer(), nullable=False),
        sa.Column("time", sa.Double(), nullable=False),
        sa.Column("depth", sa.Double(), nullable=False),
        sa.Column("vp", sa.Double(), nullable=False),
        sa.Column("density", sa.Double(), nullable=False),
        sa.Column("logged", sa.Boolean(), nullable=False),
        sa.Column("density_logged", sa.Boolean(), nullable=False),
        sa.Column("reflectivity", sa.Double(), nullable=False),
        sa.Column("primaries", sa.Double(), nullable=False),
        sa.Column("with_multiples", sa.Double(), nullable=False),
        sa.ForeignKeyConstraint(
            ["version_key"], ["versions.key"], name=op.f("fk_synthetic_samples_version_key"), ondelete="CASCADE"
        ),
        sa.PrimaryKeyConstraint("version_key", "row_order", name=op.f("pk_synthetic_samples")),
        sqlite_with_rowid=False,
    )
    op.create_table(
        "template",
        sa.Column("version_key", sa.Integer(), nullable=False),
        sa.Column("row_order", sa.Integer(), nullable=False),
        sa.Column("dp", sa.Double(), nullable=False),
        sa.Column("ds", sa.Double(), nullable=False),
        sa.Column("intercept", sa.Double(), nullable=False),
        sa.Column("gradient", sa.Double(), nullable=False),
        sa.Column("d_intercept", sa.Double(), nullable=False),
        sa.Column("d_gradient", sa.Double(), nullable=False),
        sa.ForeignKeyConstraint(
            ["version_key"], ["versions.key"], name=op.f("fk_template_version_key"), ondelete="CASCADE"
        ),
        sa.PrimaryKeyConstraint("version_key", "row_order", name=op.f("pk_template")),
        sqlite_with_rowid=False,
    )
    op.create_table(
        "tie",
        sa.Column("version_key", sa.Integer(), nullable=False),
        sa.Column("row_order", sa.Integer(), nullable=False),
        sa.Column("first", sa.Text(), nullable=False),
        sa.Column("second", sa.Text(), nullable=False),
        sa.Column("top", sa.Double(), nullable=False),
        sa.Column("bottom", sa.Double(), nullable=False),
        sa.Column("correlation", sa.Double(), nullable=False),
        sa.Column("shift", sa.Double(), nullable=False),
        sa.Column("phase", sa.Double(), nullable=False),
        sa.Column("shifted_correlation", sa.Double(), nullable=False),
        sa.Column("stretched_correlation", sa.Double(), nullable=False),
        sa.ForeignKeyConstraint(["version_key"], ["versions.key"], name=op.f("fk_tie_version_key"), ondelete="CASCADE"),
        sa.PrimaryKeyConstraint("version_key", "row_order", name=op.f("pk_tie")),
        sqlite_with_rowid=False,
    )
    op.create_table(
        "tie_shifts",
        sa.Column("version_key", sa.Integer(), nullable=False),
        sa.Column("row_order", sa.Integer(), nullable=False),
        sa.Column("first", sa.Text(), nullable=False),
        sa.Column("second", sa.Text(), nullable=False),
        sa.Column("time", sa.Double(), nullable=False),
        sa.Column("depth", sa.Double(), nullable=False),
        sa.Column("shift", sa.Double(), nullable=False),
        sa.Column("correlation", sa.Double(), nullable=False),
        sa.ForeignKeyConstraint(
            ["version_key"], ["versions.key"], name=op.f("fk_tie_shifts_version_key"), ondelete="CASCADE"
        ),
        sa.PrimaryKeyConstraint("version_key", "row_order", name=op.f("pk_tie_shifts")),
        sqlite_with_rowid=False,
    )
    op.create_table(
        "tools",
        sa.Column("version_key", sa.Integer(), nullable=False),
        sa.Column("row_order", sa.Integer(), nullable=False),
        sa.Column("setting", sa.BigInteger(), nullable=False),
        sa.Column("depth", sa.Double(), nullable=False),
        sa.Column("h1_azimuth", sa.Double(), nullable=True),
        sa.Column("h1_azimuth_sd", sa.Double(), nullable=True),
        sa.Column("first_shot", sa.BigInteger(), nullable=False),
        sa.Column("shots", sa.BigInteger(), nullable=False),
        sa.ForeignKeyConstraint(
            ["version_key"], ["versions.key"], name=op.f("fk_tools_version_key"), ondelete="CASCADE"
        ),
        sa.PrimaryKeyConstraint("version_key", "row_order", name=op.f("pk_tools")),
        sqlite_with_rowid=False,
    )
    op.create_table(
        "trace_flags",
        sa.Column("version_key", sa.Integer(), nullable=False),
        sa.Column("row_order", sa.Integer(), nullable=False),
        sa.Column("shot", sa.BigInteger(), nullable=False),
        sa.Column("depth", sa.Double(), nullable=False),
        sa.Column("component", sa.Text(), nullable=False),
        sa.Column("flag", sa.Text(), nullable=False),
        sa.Column("size", sa.Double(), nullable=False),
        sa.ForeignKeyConstraint(
            ["version_key"], ["versions.key"], name=op.f("fk_trace_flags_version_key"), ondelete="CASCADE"
        ),
        sa.PrimaryKeyConstraint("version_key", "row_order", name=op.f("pk_trace_flags")),
        sqlite_with_rowid=False,
    )
    op.create_table(
        "traces",
        sa.Column("survey_id", sa.Integer(), nullable=False),
        sa.Column("trace", sa.Integer(), nullable=False),
        sa.Column("shot", sa.BigInteger(), nullable=False),
        sa.Column("receiver", sa.Integer(), nullable=False),
        sa.Column("component", sa.Text(), nullable=False),
        sa.Column("delay", sa.Double(), nullable=False),
        sa.ForeignKeyConstraint(
            ["survey_id", "receiver"],
            ["receivers.survey_id", "receivers.receiver"],
            name=op.f("fk_traces_survey_id_receiver"),
        ),
        sa.ForeignKeyConstraint(
            ["survey_id", "shot"], ["shots.survey_id", "shots.shot"], name=op.f("fk_traces_survey_id_shot")
        ),
        sa.ForeignKeyConstraint(["survey_id"], ["surveys.id"], name=op.f("fk_traces_survey_id")),
        sa.PrimaryKeyConstraint("survey_id", "trace", name=op.f("pk_traces")),
        sqlite_with_rowid=False,
    )
    op.create_table(
        "velocity",
        sa.Column("version_key", sa.Integer(), nullable=False),
        sa.Column("row_order", sa.Integer(), nullable=False),
        sa.Column("top", sa.Double(), nullable=False),
        sa.Column("bottom", sa.Double(), nullable=False),
        sa.Column("vp", sa.Double(), nullable=False),
        sa.Column("vp_sd", sa.Double(), nullable=True),
        sa.Column("vs", sa.Double(), nullable=False),
        sa.Column("density", sa.Double(), nullable=False),
        sa.Column("vp_assumed", sa.Boolean(), nullable=False),
        sa.Column("vs_assumed", sa.Boolean(), nullable=False),
        sa.Column("density_assumed", sa.Boolean(), nullable=False),
        sa.ForeignKeyConstraint(
            ["version_key"], ["versions.key"], name=op.f("fk_velocity_version_key"), ondelete="CASCADE"
        ),
        sa.PrimaryKeyConstraint("version_key", "row_order", name=op.f("pk_velocity")),
        sqlite_with_rowid=False,
    )
    op.create_table(
        "version_inputs",
        sa.Column("version_key", sa.Integer(), nullable=False),
        sa.Column("role", sa.Text(), nullable=False),
        sa.Column("input_id", sa.Text(), nullable=False),
        sa.Column("input_key", sa.Integer(), nullable=True),
        sa.ForeignKeyConstraint(["input_key"], ["versions.key"], name=op.f("fk_version_inputs_input_key")),
        sa.ForeignKeyConstraint(
            ["version_key"], ["versions.key"], name=op.f("fk_version_inputs_version_key"), ondelete="CASCADE"
        ),
        sa.PrimaryKeyConstraint("version_key", "role", name=op.f("pk_version_inputs")),
    )
    op.create_table(
        "version_products",
        sa.Column("version_key", sa.Integer(), nullable=False),
        sa.Column("product", sa.Text(), nullable=False),
        sa.Column("checksum", sa.Text(), nullable=True),
        sa.ForeignKeyConstraint(
            ["version_key"], ["versions.key"], name=op.f("fk_version_products_version_key"), ondelete="CASCADE"
        ),
        sa.PrimaryKeyConstraint("version_key", "product", name=op.f("pk_version_products")),
    )
    op.create_table(
        "version_settings",
        sa.Column("version_key", sa.Integer(), nullable=False),
        sa.Column("name", sa.Text(), nullable=False),
        sa.Column("value", sa.Text(), nullable=False),
        sa.ForeignKeyConstraint(
            ["version_key"], ["versions.key"], name=op.f("fk_version_settings_version_key"), ondelete="CASCADE"
        ),
        sa.PrimaryKeyConstraint("version_key", "name", name=op.f("pk_version_settings")),
    )
    op.create_table(
        "versions_in_use",
        sa.Column("version_key", sa.Integer(), nullable=False),
        sa.ForeignKeyConstraint(
            ["version_key"], ["versions.key"], name=op.f("fk_versions_in_use_version_key"), ondelete="CASCADE"
        ),
        sa.PrimaryKeyConstraint("version_key", name=op.f("pk_versions_in_use")),
    )
    op.create_table(
        "vertical_times",
        sa.Column("version_key", sa.Integer(), nullable=False),
        sa.Column("row_order", sa.Integer(), nullable=False),
        sa.Column("depth", sa.Double(), nullable=False),
        sa.Column("time", sa.Double(), nullable=False),
        sa.Column("interval_velocity", sa.Double(), nullable=True),
        sa.Column("average_velocity", sa.Double(), nullable=True),
        sa.Column("rms_velocity", sa.Double(), nullable=True),
        sa.ForeignKeyConstraint(
            ["version_key"], ["versions.key"], name=op.f("fk_vertical_times_version_key"), ondelete="CASCADE"
        ),
        sa.PrimaryKeyConstraint("version_key", "row_order", name=op.f("pk_vertical_times")),
        sqlite_with_rowid=False,
    )
    op.create_table(
        "wavelet",
        sa.Column("version_key", sa.Integer(), nullable=False),
        sa.Column("row_order", sa.Integer(), nullable=False),
        sa.Column("time", sa.Double(), nullable=False),
        sa.Column("amplitude", sa.Double(), nullable=False),
        sa.ForeignKeyConstraint(
            ["version_key"], ["versions.key"], name=op.f("fk_wavelet_version_key"), ondelete="CASCADE"
        ),
        sa.PrimaryKeyConstraint("version_key", "row_order", name=op.f("pk_wavelet")),
        sqlite_with_rowid=False,
    )

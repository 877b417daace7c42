"""Scattering by the well's log, and what it leaves of gamma and kappa."""

from typing import Annotated

import numpy as np
import pandas as pd
from pydantic import Field

from ingest.job import Job
from ingest.jobs.q_intervals import nearest_oriented
from ingest.work import Work
from monitor.attenuation.direct_wave import Selection, measure_direct_wave
from monitor.attenuation.intrinsic import refit_without_layering, split_attenuation
from monitor.attenuation.log_beds import LogBeds, prepare_log
from monitor.attenuation.scattering import Experiment, scatter_layer
from monitor.errors import NotPossible
from monitor.physics.rays import LayerModel
from monitor.site.section import Section
from monitor.store.array_files import StoredGather
from monitor.store.versions import Result

_USUAL_BAND = (10.0, 100.0)  # Hz, where no gamma and kappa were measured


class Parameters(Section):
    random_logs: int = Field(4, ge=2, le=1000, description="How many random logs are tried; the thesis has 100")
    seed: int = Field(0, ge=0, description="Of the random logs")
    angles: tuple[Annotated[float, Field(gt=0, le=60)], ...] = Field(
        (15.0, 30.0), max_length=20, description="Angles of incidence of the P wave that are tried besides 0, degrees"
    )
    spike: float = Field(0.2, gt=0, description="Share by which a log sample must stand out to count as a spike")


def compute(work: Work, parameters: Parameters) -> Result:
    velocity, measured = work.table("velocity"), work.optional_table("attenuation")
    model = LayerModel.from_table(velocity)
    log = prepare_log(work.table("logs"), model, parameters.spike)
    if not log.pieces:
        raise NotPossible("the sonic log has no unbroken stretch")
    layers, notes = velocity.sort_values("bottom", ignore_index=True)[["top", "bottom"]], _gap_notes(log)
    if not log.between(layers.top.min(), layers.bottom.max()):
        layers = pd.DataFrame({"top": log.pieces[0].depth[:1], "bottom": log.pieces[-1].depth[-1:]})
        notes.append("the log lies outside the survey's layers, so there is no intrinsic Q")
        measured = None
    band = _USUAL_BAND if measured is None else (measured.frequency_low[0], measured.frequency_high[0])
    experiment = Experiment(band, (0.0, *sorted(set(parameters.angles))), parameters.random_logs, parameters.seed)

    spans = list(layers.itertuples(index=False))
    pieces = {span: parts for span in spans if (parts := log.between(*span))}
    found = zip(pieces, work.map(scatter_layer, pieces.values(), experiment), strict=True)
    labelled = [[table.assign(**span._asdict()) for table in tables] for span, tables in found]
    angles, spectra = (pd.concat(tables, ignore_index=True) for tables in zip(*labelled, strict=True))
    vertical = angles[(angles.wave == "P") & (angles.slowness == 0)].drop(columns=["wave", "slowness", "angle"])
    vertical = layers.merge(vertical, how="left").assign(
        coverage=[min(sum(p.thickness.sum() for p in pieces.get(span, ())) / np.ptp(span), 1) for span in spans],
        spikes=[((log.spikes >= top) & (log.spikes < bottom)).sum() for top, bottom in spans],
    )

    refitted = None
    if measured is not None:
        traces, selection = pd.DataFrame(work.array("attenuation", "traces")), work.array("attenuation", "selection")
        [refitted] = work.map(_refit, nearest_oriented(work, 1), traces, Selection(*selection), log, model)
    tables = {"scattering_angles": angles, "scattering_spectra": spectra, "log_gaps": log.gaps}
    return Result({"scattering": split_attenuation(vertical, measured, refitted), **tables}, notes=notes)


def _refit(
    stored: StoredGather, traces: pd.DataFrame, selection: Selection, log: LogBeds, model: LayerModel
) -> pd.DataFrame | None:
    wave = measure_direct_wave(stored.load(), model, selection)
    return wave and refit_without_layering(traces, wave, stored.components, log, model)


def _gap_notes(log: LogBeds) -> list[str]:
    lengths = (log.gaps.bottom - log.gaps.top).groupby([log.gaps.curve, log.gaps.treatment]).sum()
    parts = [f"{length:.1f} m of {curve} {treatment}" for (curve, treatment), length in lengths.items()]
    return [f"gaps in the logs (export `log_gaps`): {', '.join(parts)}"] if parts else []


JOB = Job(
    name="scattering",
    summary="Scattering by the logged beds, and the intrinsic Q that it leaves",
    scope="baseline",
    algorithm=1,
    compute=compute,
    products=("scattering", "scattering_angles", "scattering_spectra", "log_gaps"),
    parameters=Parameters,
    needs=("logs", "velocity", "oriented", "attenuation"),
    optional=("attenuation",),
)

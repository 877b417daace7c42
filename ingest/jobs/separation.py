"""Separate every gather into downgoing P, upgoing P and upgoing SV."""

import numpy as np
import pandas as pd
from pydantic import Field

from ingest.job import Job
from ingest.jobs.velocity import optional_model
from ingest.work import Work
from monitor.errors import NotPossible
from monitor.gather import offsets
from monitor.physics.rays import LayerModel
from monitor.processing.separation import LEAST_LEVELS, TOO_FEW_LEVELS, Method, empty_wavefields, separate
from monitor.site.section import Section
from monitor.store.array_files import ArrayWriter, StoredGather
from monitor.store.versions import Result


class Parameters(Section):
    """Separation of down- and upgoing waves."""

    method: Method = Field("least_squares", description="How the downgoing waves are estimated")
    levels: int | None = Field(
        None,
        ge=LEAST_LEVELS,
        le=501,
        description="Levels used together; by default 7 for least squares, 13 for the median and 9 for the others, "
        "and more where that many span less than a wavelength",
    )
    tube_waves: bool = Field(True, description="Look for tube waves in each gather, and remove them")


def compute(work: Work, parameters: Parameters) -> Result:
    model = optional_model(work.baseline)
    done = work.map(_separate, work.gathers("oriented"), work.output, model, work.settings["reservoir.top"], parameters)
    table = pd.DataFrame([row for row, _ in done])
    if not table["separated"].any():
        raise NotPossible(TOO_FEW_LEVELS)
    notes = []
    if model is None:
        notes.append("The baseline has no velocity model, so rays are taken to be straight.")
    if left_out := (~table["separated"]).sum():
        notes.append(f"{left_out} of {len(table)} gathers are zeros: {TOO_FEW_LEVELS}.")
    return Result({"separation": table}, [gather for _, gathers in done for gather in gathers], notes=notes)


def _separate(
    stored: StoredGather, output: ArrayWriter, model: LayerModel | None, target: float | None, parameters: Parameters
) -> tuple[dict[str, float], list[StoredGather]]:
    gather = stored.load()
    try:
        fields, separated = separate(gather, model, target, **dict(parameters)), True
    except NotPossible:
        fields, separated = empty_wavefields(gather), False
    named = {"downgoing": fields.downgoing, "upgoing": fields.upgoing, "upgoing_sv": fields.upgoing_sv}
    row = {
        "shot": gather.number,
        "offset": float(np.mean(offsets(gather.levels))),
        "separated": separated,
        "tube_velocity": fields.tube_velocity,
    }
    return row, [output.save(product, field) for product, field in named.items() if field is not None]


JOB = Job(
    name="separation",
    summary="Separate down- from upgoing waves and P from SV, and remove tube waves",
    scope="survey",
    algorithm=1,
    compute=compute,
    products=("upgoing", "downgoing", "upgoing_sv", "separation"),
    parameters=Parameters,
    needs=("oriented",),
    baseline_needs=("velocity",),
    settings=("reservoir.top",),
    optional=("velocity", "reservoir.top"),
)

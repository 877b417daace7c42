"""The sonic log against a survey's vertical times."""

import pandas as pd
from pydantic import Field

from ingest.job import Job
from ingest.work import Work
from monitor.processing.sonic_drift import calibrate_sonic
from monitor.site.section import Section
from monitor.store.versions import Result


class Parameters(Section):
    knee_spacing: float = Field(100.0, ge=5, description="Least depth range over which the correction is constant, m")


def calibrate(work: Work, parameters: Parameters, times: pd.DataFrame, products: tuple[str, ...]) -> Result:
    """The drift and the calibrated log, under the two names in `products`."""
    drift, sonic = calibrate_sonic(work.table("logs", ["md", "depth", "vp"]), times, parameters.knee_spacing)
    notes = [f"{drift.in_gap.sum()} of {len(drift)} levels lie in gaps of the sonic log."] if drift.in_gap.any() else []
    return Result(dict(zip(products, (drift, sonic), strict=True)), notes=notes)


def compute(work: Work, parameters: Parameters) -> Result:
    return calibrate(work, parameters, work.table("vertical_times"), JOB.products)


JOB = Job(
    name="sonic_drift",
    summary="Drift of the sonic log from the survey's times, and the calibrated log",
    scope="survey",
    algorithm=1,
    compute=compute,
    products=("sonic_drift", "calibrated_sonic"),
    parameters=Parameters,
    needs=("velocity", "logs"),
)

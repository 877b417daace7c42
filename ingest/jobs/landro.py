"""Pressure and saturation from intercept and gradient alone."""

from pydantic import Field

from ingest.job import Job
from ingest.jobs.rocks import reservoir_model
from ingest.work import Work
from monitor.errors import NotPossible
from monitor.site.section import Section
from monitor.store.versions import Result
from monitor.timelapse.amplitudes import Horizon
from monitor.timelapse.landro import Prior, coefficients, estimate


class Parameters(Section):
    dp_prior: float = Field(5.0, gt=0, le=50, description="Standard deviation of `dp` before the data, MPa")
    ds_prior: float = Field(0.2, ge=0.01, le=1, description="Standard deviation of `ds` where it changed at all")
    threshold: float = Field(0.05, gt=0, lt=1, description="The rise in saturation whose probability is `p_co2`")
    doubt: float = Field(0.2, ge=0, le=1, description="Relative error of the modelled changes")


def compute(work: Work, parameters: Parameters) -> Result:
    horizon, rocks = Horizon.from_table(work.table("horizon")), reservoir_model(work)
    changes, widest = work.table("amplitude_changes"), horizon.widest_angle(rocks)
    changes = changes[changes.angle <= widest]
    if changes.empty:
        raise NotPossible(f"every ray meets the reservoir near or past its critical angle, beyond {widest:.0f} degrees")
    prior = Prior(parameters.dp_prior, parameters.ds_prior, rocks.dp_range, rocks.ds_range)
    law = coefficients(horizon.model(rocks), prior, widest)
    cells = estimate(changes, law, prior, parameters.threshold, parameters.doubt)
    late, notes = horizon.tie(rocks), []
    # Beyond a quarter of a period, the tie may be to a neighbouring lobe or to a reversed polarity.
    if late is None or abs(late) > 0.25 / horizon.mean_frequency:
        notes.append(
            "The baseline's reflection does not match the beds' in shape or time, so these estimates are doubtful. "
            "Check [reservoir] top and the beds, and that a fibre was not added as geophones."
        )
    return Result({"estimates": cells.assign(method="landro")}, notes=notes)


JOB = Job(
    name="landro",
    summary="Estimate pressure and saturation from the changes in intercept and gradient",
    scope="pair",
    algorithm=1,
    compute=compute,
    products=("estimates",),
    parameters=Parameters,
    needs=("differences", "horizon", "fluids", "rocks"),
)

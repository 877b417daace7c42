"""How the reservoir's amplitudes are read. The baseline settles it for every survey."""

from pydantic import Field

from ingest.job import Job
from ingest.jobs.reflections import stored_reflections
from ingest.work import Work
from monitor.physics.rays import LayerModel
from monitor.site.section import Section
from monitor.store.versions import Result
from monitor.timelapse.amplitudes import Horizon, Pick


class Parameters(Section):
    pick: Pick = Field(
        "top", description="Read amplitudes at the time of the reservoir's top, or at the baseline's nearest extreme"
    )
    frequency: float | None = Field(
        None, ge=2, le=2000, description="Peak of the Ricker wavelet, Hz; by default about the data's dominant one"
    )
    largest_angle: float = Field(
        35.0, ge=5, le=60, description="Widest incidence that is used, degrees. Keep it below the critical angle"
    )


def compute(work: Work, parameters: Parameters) -> Result:
    layers = LayerModel.from_table(work.table("velocity"))
    velocity = float(layers.vp[layers.layer_at(work.settings["reservoir.top"])])
    horizon = Horizon.pick(stored_reflections(work), velocity, **parameters.model_dump())
    return Result({"horizon": horizon.to_table()})


JOB = Job(
    name="horizon",
    summary="Choose the wavelet, the time and the angles at which the reservoir's amplitudes are read",
    scope="baseline",
    algorithm=1,
    compute=compute,
    products=("horizon",),
    parameters=Parameters,
    needs=("reflections", "velocity"),
    settings=("reservoir.top",),
)

"""Q by pulse broadening."""

from pydantic import Field

from ingest.job import Job
from ingest.jobs.q_intervals import Q_NEEDS, NearPulses, near_waves, q_boundaries, q_result
from ingest.work import Work
from monitor.attenuation.rise_time import GLADWIN_STACEY, rise_time_q
from monitor.physics.rays import LayerModel
from monitor.store.versions import Result


class Parameters(NearPulses):
    constant: float = Field(GLADWIN_STACEY, gt=0, le=2, description="C in tau = tau0 + C t / Q, for `q_fixed_constant`")
    calibrate: bool = Field(True, description="Give `q` with the C of the shot's own wavelet, not with `constant`")


def compute(work: Work, parameters: Parameters) -> Result:
    waves, model = near_waves(work, parameters, JOB.name), LayerModel.from_table(work.table("velocity"))
    options = parameters.constant, parameters.calibrate
    [(intervals, rise_times)] = work.map(rise_time_q, [waves], model, q_boundaries(work), *options)
    return q_result(JOB.name, intervals, rise_times=rise_times)


JOB = Job(
    name="rise_time",
    summary="Q from the broadening of the first arrival, after Munadi",
    scope="survey",
    algorithm=1,
    compute=compute,
    products=("q", "rise_times"),
    parameters=Parameters,
    needs=Q_NEEDS,
    settings=("fibre.gauge_length",),
)

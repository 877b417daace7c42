"""Q by spectral ratios."""

from pydantic import Field

from ingest.job import Job
from ingest.jobs.q_intervals import Q_NEEDS, NearPulses, near_waves, q_boundaries, q_result
from ingest.work import Work
from monitor.attenuation.spectral_ratio import Basis, spectral_ratio_q
from monitor.physics.rays import LayerModel
from monitor.store.versions import Result


class Parameters(NearPulses):
    basis: Basis = Field("phase", description="Which travel times `q` and `q_log` rest on; `q_pairs` has all four")
    least_correlation: float = Field(0.8, ge=0, le=1, description="Quality cut on Pearson's r of a pair's ratio")
    log_window: float = Field(150.0, gt=0, le=5000, description="Length of the Q log's sliding window, m")


def compute(work: Work, parameters: Parameters) -> Result:
    waves, model = near_waves(work, parameters, JOB.name), LayerModel.from_table(work.table("velocity"))
    options = parameters.basis, parameters.least_correlation, parameters.log_window
    logs = work.optional_table("logs", ["depth", "vp"])
    [found] = work.map(spectral_ratio_q, [waves], model, q_boundaries(work), logs, *options)
    return q_result(JOB.name, found.intervals, q_pairs=found.pairs, q_log=found.log)


JOB = Job(
    name="spectral_ratio",
    summary="Q from the ratios of the direct wave's spectra, after Solano",
    scope="survey",
    algorithm=1,
    compute=compute,
    products=("q", "q_pairs", "q_log"),
    parameters=Parameters,
    needs=(*Q_NEEDS, "logs"),
    settings=("fibre.gauge_length",),
    optional=("logs",),
)

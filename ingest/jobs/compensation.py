"""The separated wavefields, inverse filtered with the baseline's gamma/kappa model."""

from pydantic import Field

from ingest.job import Job
from ingest.work import Work
from monitor.attenuation.compensation import compensate_downgoing, compensate_upgoing
from monitor.attenuation.model import AttenuationModel
from monitor.errors import NotPossible
from monitor.physics.rays import LayerModel
from monitor.site.section import Section
from monitor.store.array_files import ArrayWriter, StoredGather
from monitor.store.versions import Result

_FILTERS = {"downgoing": compensate_downgoing, "upgoing": compensate_upgoing}


class Parameters(Section):
    enabled: bool = Field(False, description="Make the compensated wavefields; no other job needs them")
    gain_limit: float = Field(20.0, ge=0, le=80, description="Most by which a frequency is raised against 0 Hz, dB")


def compute(work: Work, parameters: Parameters) -> Result:
    if not parameters.enabled:
        raise NotPossible("it is switched off; set `enabled = true` in [compensation]")
    layers = LayerModel.from_table(work.baseline.table("velocity"))
    model = AttenuationModel.from_table(work.baseline.table("attenuation"))
    gathers = [stored for product in _FILTERS for stored in work.gathers(product)]
    return Result(gathers=work.map(_compensate, gathers, work.output, layers, model, parameters.gain_limit))


def _compensate(
    stored: StoredGather, output: ArrayWriter, layers: LayerModel, model: AttenuationModel, gain_limit: float
) -> StoredGather:
    compensated = _FILTERS[stored.product](stored.load(), layers, model, gain_limit)
    return output.save(f"{stored.product}_compensated", compensated)


JOB = Job(
    name="compensation",
    summary="Inverse filtering of the separated wavefields for spreading, attenuation and dispersion",
    scope="survey",
    algorithm=1,
    compute=compute,
    products=("upgoing_compensated", "downgoing_compensated"),
    parameters=Parameters,
    needs=("separation",),
    baseline_needs=("velocity", "attenuation"),
)

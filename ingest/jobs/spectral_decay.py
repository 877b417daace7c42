"""Q by spectral magnitude decay."""

from dataclasses import replace

from pydantic import Field

from ingest.job import Job
from ingest.jobs.q_intervals import Q_NEEDS, NearPulses, near_waves, q_boundaries, q_result
from ingest.work import Work
from monitor.attenuation.contour_slice import isolate_downgoing
from monitor.attenuation.spectral_decay import spectral_decay_q
from monitor.store.versions import Result


class Parameters(NearPulses):
    exponent: float = Field(1.0, ge=0, le=3, description="n of the spreading x^-n; it moves alpha, but not Q")
    contour_slice: bool = Field(False, description="Isolate the downgoing wave by Munadi's f-k contour slice first")
    contour: float = Field(30.0, ge=3, le=80, description="How far below the f-k ridge's crest the slice is cut, dB")


def compute(work: Work, parameters: Parameters) -> Result:
    waves = near_waves(work, parameters, JOB.name)
    if parameters.contour_slice:
        isolated = work.map(isolate_downgoing, [wave.pulses for wave in waves], parameters.contour)
        waves = [replace(wave, pulses=pulses) for wave, pulses in zip(waves, isolated, strict=True)]
    [(intervals, curves)] = work.map(spectral_decay_q, [waves], q_boundaries(work), parameters.exponent)
    return q_result(JOB.name, intervals, decay_curves=curves)


JOB = Job(
    name="spectral_decay",
    summary="Q from the decay of each frequency with distance, after Munadi",
    scope="survey",
    algorithm=1,
    compute=compute,
    products=("q", "decay_curves"),
    parameters=Parameters,
    needs=Q_NEEDS,
    settings=("fibre.gauge_length",),
)

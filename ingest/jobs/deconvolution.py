"""Deconvolve the upgoing waves with the downgoing ones, to one wavelet for all surveys of a well."""

from typing import Annotated

import pandas as pd
from pydantic import AfterValidator, Field

from ingest.job import Job
from ingest.jobs.velocity import optional_model
from ingest.work import Inputs, Work
from monitor.attenuation.compensation import compensate_deconvolved
from monitor.attenuation.model import AttenuationModel
from monitor.errors import NotPossible
from monitor.gather import Gather
from monitor.physics.rays import LayerModel
from monitor.processing.deconvolution import Design, decay_rate, deconvolve, design_from_noise
from monitor.processing.wavelets import Corners
from monitor.site.section import Section
from monitor.store.array_files import ArrayWriter, StoredGather
from monitor.store.versions import Result

CORNER_COLUMNS = ("low_cut", "low_pass", "high_pass", "high_cut")
_DESIGN_SHOTS = 6  # the nearest, on which the band and the decay are measured


def _rising(corners: Corners) -> Corners:
    if not 0 <= corners[0] < corners[1] <= corners[2] < corners[3] or corners[3] - corners[0] < 5:
        raise ValueError("a band is four rising frequencies that span at least 5 Hz, such as [5, 10, 60, 80]")
    return corners


Band = Annotated[Corners, AfterValidator(_rising)]


class Parameters(Section):
    """Deconvolution of the upgoing waves."""

    band: Band | None = Field(
        None,
        description="Corners of the output's Ormsby wavelet, Hz; by default what the baseline's deep levels record",
    )
    duration: float = Field(0.4, ge=0.05, le=5, description="Downgoing wave taken as the wavelet, s after the pick")
    whitening: float | None = Field(
        None,
        ge=1e-8,
        le=1,
        description="Added to the wavelet's power, as a fraction of its peak; by default the noise's",
    )
    inverse_filter: bool = Field(False, description="Undo the losses of the baseline's gamma/kappa model")
    gain_limit: float = Field(30.0, ge=0, le=80, description="Largest gain of the inverse filter, dB")


def band_of(inputs: Inputs) -> Corners:
    """The band of a survey's deconvolved waves."""
    first, second, third, fourth = inputs.table("deconvolution", CORNER_COLUMNS).iloc[0]
    return first, second, third, fourth


def nearest_separated(inputs: Inputs, product: str, count: int) -> list[Gather]:
    """A product's separated gathers with the smallest offsets."""
    shots = inputs.table("separation").query("separated").nsmallest(count, "offset")["shot"]
    return [stored.load() for stored in inputs.gathers(product) if stored.number in set(shots)]


def compute(work: Work, parameters: Parameters) -> Result:
    nearest = nearest_separated(work.baseline, "downgoing", _DESIGN_SHOTS)
    band, whitening = design_from_noise(nearest, nearest_separated(work.baseline, "upgoing", _DESIGN_SHOTS))
    design = Design(parameters.band or band, parameters.whitening or whitening, parameters.duration)
    if design.band[1] >= (highest := 0.5 / max(work.survey.dt, work.baseline.survey.dt)):
        raise NotPossible(f"[deconvolution] band lies above {highest:g} Hz, the highest frequency that was recorded")
    model = optional_model(work.baseline)
    losses = None
    if parameters.inverse_filter:
        losses = AttenuationModel.from_table(work.baseline.table("attenuation"))
    decay = decay_rate(nearest, model, design.band) if model and not losses else 0.0

    components = work.gathers("oriented")[0].components
    sensor = components[0] if len(components) == 1 else "P"
    products = [product for product in ("downgoing", "upgoing", "upgoing_sv") if work.has(product)]
    fields = zip(*(work.gathers(product) for product in products), strict=True)
    gathers = work.map(_deconvolve, fields, work.output, design, sensor, model, losses, parameters.gain_limit)
    row: dict[str, float | str] = dict(zip(CORNER_COLUMNS, design.band, strict=True))
    row |= {"whitening": design.whitening, "decay_rate": decay, "sensor": sensor}
    return Result({"deconvolution": pd.DataFrame([row])}, gathers)


def _deconvolve(
    stored: tuple[StoredGather, ...],
    output: ArrayWriter,
    design: Design,
    sensor: str,
    model: LayerModel | None,
    losses: AttenuationModel | None,
    gain_limit: float,
) -> StoredGather:
    downgoing, *upgoing = (gather.load() for gather in stored)
    fields = {gather.components[0]: gather.samples[:, 0] for gather in upgoing}
    # A rise in impedance turns a wave's motion around, but not its strain.
    fields["P"] = fields["P"] if sensor == "DAS" else -fields["P"]
    gather = deconvolve(downgoing, fields, design)
    if model and losses:
        gather = compensate_deconvolved(gather, model, losses, gain_limit)
    return output.save("deconvolved", gather)


JOB = Job(
    name="deconvolution",
    summary="Divide the upgoing waves by the downgoing wave",
    scope="survey",
    algorithm=1,
    compute=compute,
    products=("deconvolved", "deconvolution"),
    parameters=Parameters,
    needs=("separation", "oriented"),
    baseline_needs=("separation", "velocity", "attenuation"),
    optional=("velocity",),
    switched=(("attenuation", "inverse_filter"),),
)

"""The default estimate of pressure and saturation."""

import pandas as pd
from pydantic import Field

from ingest.job import Job
from ingest.jobs.rocks import reservoir_model
from ingest.work import Work
from monitor.physics.reservoir_model import ReservoirModel
from monitor.store.versions import Result
from monitor.timelapse.changes import Changes
from monitor.timelapse.joint import Beliefs, JointEstimate, estimate_jointly


class Parameters(Beliefs):
    threshold: float = Field(0.05, gt=0, lt=1, description="`p_co2` is the probability that `ds` exceeds this")


def compute(work: Work, parameters: Parameters) -> Result:
    arrays = {name: array.load() for name, array in work.arrays("changes").items()}
    shared = reservoir_model(work), parameters, arrays["dominant"].item(), work.settings["grid.cell"]
    [(estimate, table)] = work.map(_estimate, [Changes.from_arrays(arrays)], *shared)
    saved = [work.output.save_array(name, values) for name, values in estimate.posteriors.arrays.items()]
    return Result({"estimates": table}, arrays=saved, notes=_notes(estimate))


def _estimate(
    changes: Changes, rock: ReservoirModel, parameters: Parameters, dominant: float, cell: float
) -> tuple[JointEstimate, pd.DataFrame]:
    estimate = estimate_jointly(changes, rock, parameters, dominant, cell)
    return estimate, estimate.posteriors.summary(parameters.threshold).assign(method="joint")


def _notes(estimate: JointEstimate) -> list[str]:
    notes = []
    if not estimate.has_converted:
        notes.append("pressure is unresolved: it takes converted waves, and so three components in both surveys")
    return notes


JOB = Job(
    name="joint",
    summary="Pressure and saturation, with their uncertainty, from the changes in PP and PS waveforms",
    scope="pair",
    algorithm=1,
    compute=compute,
    products=("estimates",),
    parameters=Parameters,
    needs=("changes", "fluids", "rocks"),
    settings=("grid.cell",),
)

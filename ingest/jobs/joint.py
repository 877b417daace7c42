"""The default estimate of pressure and saturation."""

import numpy as np
import pandas as pd
from pydantic import Field

from ingest.job import Job
from ingest.jobs.rocks import reservoir_model
from ingest.work import Work
from monitor.physics.reservoir_model import ReservoirModel
from monitor.store.versions import Result
from monitor.timelapse.changes import Changes
from monitor.timelapse.joint import Beliefs, JointEstimate, estimate_jointly

GAMMA_SD_RANGE = (0.7, 2.5)  # 1/s; the upper end is the spread of gamma itself, for when it was not measured
NOTABLE_DELAY = 0.2  # dominant periods
WINDOW_OVER_RESERVOIR = 3.0


class Parameters(Beliefs):
    threshold: float = Field(0.05, gt=0, lt=1, description="`p_co2` is the probability that `ds` exceeds this")


def compute(work: Work, parameters: Parameters) -> Result:
    arrays = {name: array.load() for name, array in work.arrays("changes").items()}
    changes, rock, dominant = Changes.from_arrays(arrays), reservoir_model(work), arrays["dominant"].item()
    shared = rock, parameters, dominant, _gamma_sd(work, rock.top), work.settings["grid.cell"]
    [(estimate, table)] = work.map(_estimate, [changes], *shared)
    saved = [work.output.save_array(name, values) for name, values in estimate.posteriors.arrays.items()]
    return Result({"estimates": table}, arrays=saved, notes=_notes(estimate, changes, rock, dominant))


def _gamma_sd(work: Work, top: float) -> float:
    """That of the deepest measured layer above the reservoir, which the reflection's strength depends on most."""
    layers = work.baseline.optional_table("attenuation")
    if layers is not None:
        layers = layers[layers["top"] < top].dropna(subset="gamma1_sd").sort_values("top")
    if layers is None or layers.empty:
        return GAMMA_SD_RANGE[1]
    return float(np.clip(layers["gamma1_sd"].iloc[-1], *GAMMA_SD_RANGE))


def _estimate(
    changes: Changes, rock: ReservoirModel, parameters: Parameters, dominant: float, gamma_sd: float, cell: float
) -> tuple[JointEstimate, pd.DataFrame]:
    estimate = estimate_jointly(changes, rock, parameters, dominant, gamma_sd, cell)
    return estimate, estimate.posteriors.summary(parameters.threshold).assign(method="joint")


def _notes(estimate: JointEstimate, changes: Changes, rock: ReservoirModel, dominant: float) -> list[str]:
    notes = []
    if not estimate.has_converted:
        notes.append("pressure is unresolved: that takes converted waves, and so three components in both surveys")
    if abs(estimate.delay) > NOTABLE_DELAY / dominant:
        metres, side = abs(estimate.delay) * rock.baseline.vp[0] / 2, "below" if estimate.delay > 0 else "above"
        notes.append(f"the change lies about {metres:.0f} m {side} the declared beds; check `top` in [reservoir]")
    needed = WINDOW_OVER_RESERVOIR * 2 * np.sum(rock.thickness / rock.baseline.vp[1:-1])
    if needed * (changes.frequency[1] - changes.frequency[0]) > 1:
        notes.append(f"the window cuts off the reservoir's base; set window = {needed:.2f} or more in [reflections]")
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
    baseline_needs=("attenuation",),
    settings=("grid.cell",),
    optional=("attenuation",),
)

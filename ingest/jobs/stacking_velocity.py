"""Measure the stacking velocity down to the reservoir in every shot, and map it."""

import pandas as pd
from pydantic import Field

from ingest.job import Job
from ingest.jobs.corridor import overburden_of, reservoir_reflection
from ingest.work import Work
from monitor.errors import NotPossible
from monitor.physics.rays import LayerModel
from monitor.processing.stacking_velocity import Reflector, shot_velocity, velocity_map
from monitor.site.section import Section
from monitor.store.array_files import StoredGather
from monitor.store.versions import Result


class Parameters(Section):
    """The stacking-velocity map."""

    search: float = Field(
        0.015, ge=0.002, le=0.2, description="How far from its modelled time to seek the reflection, s"
    )


def compute(work: Work, parameters: Parameters) -> Result:
    earth, top = overburden_of(work), work.settings["reservoir.top"]
    reflector = Reflector(top, parameters.search, reservoir_reflection(work, earth, work.survey.dt))
    rows = work.map(_measure, work.gathers("deconvolved"), earth.model, reflector)
    shots = pd.DataFrame([row for row in rows if row is not None])
    if shots.empty:
        raise NotPossible(f"no shot shows a reflection from {top:g} m on enough levels above that depth")
    note = "No logs cross the reservoir's top, so the strongest reflection near it is taken to come from there."
    return Result(
        {"stacking_velocity": velocity_map(shots, work.settings["grid.cell"]), "stacking_velocity_shots": shots},
        notes=[note] if reflector.waveform is None else [],
    )


def _measure(stored: StoredGather, model: LayerModel, reflector: Reflector) -> dict[str, float] | None:
    return shot_velocity(stored.load(), model, reflector)


JOB = Job(
    name="stacking_velocity",
    summary="Fit a hyperbola to the reservoir's reflection in each shot, and map the velocities",
    scope="survey",
    algorithm=1,
    compute=compute,
    products=("stacking_velocity", "stacking_velocity_shots"),
    parameters=Parameters,
    needs=("deconvolution", "logs"),
    baseline_needs=("velocity",),
    settings=("reservoir.top", "grid.cell"),
    optional=("logs",),
)

"""Where the site's rocks would lie in the cross-plot of intercept and gradient."""

import numpy as np
import pandas as pd
from pydantic import Field

from ingest.job import Job
from ingest.jobs.rocks import reservoir_model
from ingest.work import Work
from monitor.site.section import Section
from monitor.store.versions import Result
from monitor.timelapse.amplitudes import Horizon
from monitor.timelapse.crossplot import discriminator, template


class Parameters(Section):
    largest_dp: float = Field(8.0, gt=0, le=100, description="Largest rise and fall in pore pressure, MPa")


def compute(work: Work, parameters: Parameters) -> Result:
    horizon, rocks = Horizon.from_table(work.table("horizon")), reservoir_model(work)
    low, high = np.clip(rocks.dp_range, -parameters.largest_dp, parameters.largest_dp)
    states = template(horizon.model(rocks), (low, high), rocks.ds_range[1], horizon.widest_angle(rocks))
    if line := discriminator(states):
        return Result({"template": states, "discriminator": pd.DataFrame([line])})
    return Result({"template": states}, notes=["Pressure does not move these rocks, so there is no discriminator."])


JOB = Job(
    name="template",
    summary="Model intercept and gradient against pressure and saturation, and the line that tells CO2 apart",
    scope="baseline",
    algorithm=1,
    compute=compute,
    products=("template", "discriminator"),
    parameters=Parameters,
    needs=("horizon", "fluids", "rocks"),
)

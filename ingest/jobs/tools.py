"""Each tool's azimuth and polarity, from the direct wave of all shots."""

import numpy as np
import pandas as pd

from ingest.first_breaks import located_picks
from ingest.job import Job
from ingest.jobs.velocity import optional_model
from ingest.work import Work
from monitor.arrays import Flags, Floats
from monitor.errors import NotPossible
from monitor.physics.rays import LayerModel
from monitor.processing.orientation import FirstMotions, array_positions, orient_tools, reversed_verticals
from monitor.processing.tool_frame import in_tool_frame
from monitor.processing.travel_times import traced
from monitor.site.section import Section
from monitor.store.array_files import ArrayWriter
from monitor.store.versions import Result


def compute(work: Work, parameters: Section) -> Result:
    if work.gathers("edited")[0].components == ("DAS",):
        raise NotPossible("a fibre has no tools to orient")
    model = optional_model(work)
    return work.map(_orient, [located_picks(work)], work.array("picks", "motion"), model, work.output)[0]


def _orient(picks: pd.DataFrame, measured: Floats, model: LayerModel | None, output: ArrayWriter) -> Result:
    expected = in_tool_frame(picks, *traced(picks, model)[1].T)
    gather, shot, level = (picks[name].to_numpy() for name in ("gather", "shot", "level"))
    motions = FirstMotions(gather, shot, level, measured, expected, picks.snr.fillna(0).to_numpy())
    position = array_positions(shot, level)
    picks = picks.assign(position=position)
    backwards = {"Z": reversed_verticals(motions, picks.groupby(["position", "level"]).ngroup().to_numpy())}
    signs, azimuth = np.ones(measured.shape, np.float32), np.full(len(picks), np.nan)
    tables, notes = {}, []
    if measured.shape[1] == 1:
        notes.append("With one component there are no azimuths to find; only polarities were checked.")
    else:
        found = orient_tools(motions, position)
        backwards["H2"], azimuth = found.pop("mirrored").to_numpy(), found.h1_azimuth.to_numpy()
        signs[backwards["H2"], 2] = -1
        first = {name: (name, "first") for name in ("depth", "h1_azimuth", "h1_azimuth_sd")}
        tools = (
            picks.join(found)
            .groupby(["level", "setting"])
            .agg(**first, first_shot=("shot", "min"), shots=("shot", "size"))
        )
        tables["tools"] = tools.reset_index("setting")
    signs[backwards["Z"], 0] = -1

    tables["reversed_geophones"] = mended = pd.concat(_geophones(picks, *item) for item in backwards.items())
    if len(mended):
        named = ", ".join(f"{row.component} at {row.depth:.0f} m" for row in mended[:5].itertuples())
        notes.append(f"Wired backwards, and mended: {named}{' and more' if len(mended) > 5 else ''}.")
    return Result(
        tables, arrays=[output.save_array("signs", signs), output.save_array("azimuth", azimuth)], notes=notes
    )


def _geophones(picks: pd.DataFrame, component: str, backwards: Flags) -> pd.DataFrame:
    geophones = picks[backwards].groupby(["level", "position"])
    found = geophones.agg(depth=("depth", "first"), first_shot=("shot", "min"), shots=("shot", "size"))
    return found.assign(component=component)


JOB = Job(
    name="tools",
    summary="Find each tool's azimuth, and geophones that are wired backwards",
    scope="survey",
    algorithm=1,
    compute=compute,
    products=("tools", "reversed_geophones"),
    needs=("editing", "picks", "velocity"),
    optional=("velocity",),
)

"""Positions of sources and receivers, and which records form a gather."""

from pydantic import Field

from ingest.job import Job
from ingest.work import Work
from monitor.physics.well_path import WellPath
from monitor.processing.geometry import Wellhead, locate_traces, sensor_components
from monitor.site.section import Section
from monitor.store.versions import Result


class Parameters(Section):
    source_tolerance: float = Field(
        3.0, ge=0, le=100, description="Records fired within this distance of each other form one gather, m"
    )


def compute(work: Work, parameters: Parameters) -> Result:
    headers = work.trace_headers()
    components, notes = sensor_components(set(headers.component))
    path = WellPath.from_frame(work.table("path"))
    wellhead = Wellhead(*(work.settings[f"well.{name}"] for name in Wellhead._fields))
    traces = locate_traces(headers[headers.component.isin(components)], wellhead, path, parameters.source_tolerance)
    places = traces.groupby(["gather", "level", "shot"])
    geometry = places.first().reset_index().drop(columns="component")
    if not geometry.located.all():
        notes.append("Sources with only an offset are put due east of the well; azimuths and maps turn with them.")

    # For editing: where each stored trace goes. `place` is its row of the geometry, or -1 for an auxiliary trace.
    headers = headers.assign(place=places.ngroup().reindex(headers.index, fill_value=-1))
    layout = headers[["shot", "row", "place", "delay", "component"]].to_records(
        index=False, column_dtypes={"component": "S7"}
    )
    return Result({"geometry": geometry}, arrays=[work.output.save_array("layout", layout)], notes=notes)


JOB = Job(
    name="geometry",
    summary="Place sources and receivers, and gather the records fired from one place",
    scope="survey",
    algorithm=1,
    compute=compute,
    products=("geometry",),
    parameters=Parameters,
    needs=("path",),
    settings=("well.x", "well.y", "well.elevation"),
)

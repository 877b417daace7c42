"""The well's path."""

from ingest.job import Job
from ingest.readers.deviation import read_deviation
from ingest.work import Work
from monitor.physics.well_path import WellPath
from monitor.site.section import Section
from monitor.store.versions import Result


def compute(work: Work, parameters: Section) -> Result:
    if (deviation := work.settings["well.deviation"]) is None:
        return Result({"path": WellPath.vertical().stations})
    well_path, notes = read_deviation(work.path(deviation), work.settings["well.deviation_units"])
    return Result({"path": well_path.stations}, notes=notes)


JOB = Job(
    name="path",
    summary="The well's path from its deviation survey; vertical if there is none",
    scope="well",
    algorithm=1,
    compute=compute,
    products=("path",),
    settings=("well.deviation", "well.deviation_units"),
    optional=("well.deviation", "well.deviation_units"),
)

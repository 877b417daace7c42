"""The well's check shots."""

from ingest.job import Job
from ingest.readers.checkshots import read_checkshots
from ingest.work import Work
from monitor.physics.well_path import WellPath
from monitor.site.section import Section
from monitor.store.versions import Result


def compute(work: Work, parameters: Section) -> Result:
    path, well_path = work.path(work.settings["well.checkshots"]), WellPath.from_frame(work.table("path"))
    checkshots, notes = read_checkshots(path, well_path, work.settings["well.elevation"])
    return Result({"checkshots": checkshots}, notes=notes)


JOB = Job(
    name="checkshots",
    summary="Vertical times from the well's check-shot table",
    scope="well",
    algorithm=1,
    compute=compute,
    products=("checkshots",),
    needs=("path",),
    settings=("well.checkshots", "well.elevation"),
)

"""The well's logs."""

from ingest.job import Job
from ingest.readers.logs import read_logs
from ingest.work import Work
from monitor.physics.well_path import WellPath
from monitor.site.section import Section
from monitor.store.versions import Result


def compute(work: Work, parameters: Section) -> Result:
    logs, notes = read_logs(work.path(work.settings["well.logs"]), WellPath.from_frame(work.table("path")))
    return Result({"logs": logs}, notes=notes)


JOB = Job(
    name="logs",
    summary="Sonic, shear, density and other logs from the well's LAS file",
    scope="well",
    algorithm=1,
    compute=compute,
    products=("logs",),
    needs=("path",),
    settings=("well.logs",),
)

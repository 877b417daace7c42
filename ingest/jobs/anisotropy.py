"""Thomsen's parameters, from what the isotropic model leaves of the picks."""

from ingest.first_breaks import located_picks
from ingest.job import Job
from ingest.work import Work
from monitor.physics.rays import LayerModel
from monitor.processing.anisotropy import thomsen_by_quadrant
from monitor.processing.travel_times import in_shares
from monitor.site.section import Section
from monitor.store.versions import Result


def compute(work: Work, parameters: Section) -> Result:
    picks = in_shares(located_picks(work).dropna(subset="time"))[0]
    model = LayerModel.from_table(work.table("velocity"))
    return Result({"anisotropy": work.map(thomsen_by_quadrant, [picks], model)[0]})


JOB = Job(
    name="anisotropy",
    summary="Thomsen's delta and epsilon by quadrant",
    scope="survey",
    algorithm=1,
    compute=compute,
    products=("anisotropy",),
    needs=("picks", "velocity"),
)

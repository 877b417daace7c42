"""The reservoir's rocks at the baseline."""

from ingest.job import Job
from ingest.jobs.velocity import optional_model
from ingest.work import Inputs, Work
from monitor.physics.reservoir_model import ReservoirModel
from monitor.physics.reservoir_tables import rock_tables
from monitor.site.section import Section
from monitor.store.versions import Result


def reservoir_model(inputs: Inputs) -> ReservoirModel:
    """For a job that needs `fluids` and `rocks`."""
    return ReservoirModel.from_tables(inputs.table("rocks"), inputs.table("dry_frames"), inputs.table("fluids"))


def compute(work: Work, parameters: Section) -> Result:
    reservoir = work.settings["reservoir"]
    overburden = optional_model(work)
    rocks, frames = rock_tables(reservoir, work.table("fluids"), work.optional_table("logs"), overburden)
    notes = [
        f"The rock {side.name} the reservoir is not fully logged, and is taken from the {side.origin}."
        for side in rocks.iloc[[0, -1]].itertuples()
        if side.origin != "logs"
    ]
    notes += [
        f"Bed {bed.name!r} has no stress exponents and no laboratory table, so pressure acts on its fluids alone."
        for bed in reservoir.beds
        if bed.porosity and not (bed.bulk_exponent or bed.shear_exponent or bed.laboratory)
    ]
    return Result({"rocks": rocks, "dry_frames": frames}, notes=notes)


JOB = Job(
    name="rocks",
    summary="The reservoir's beds, their dry frames, and the rock above and below",
    scope="baseline",
    algorithm=1,
    compute=compute,
    products=("rocks", "dry_frames"),
    needs=("fluids", "logs", "velocity"),
    settings=("reservoir",),
    optional=("logs", "velocity"),
)

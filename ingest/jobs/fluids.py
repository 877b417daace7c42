"""The pore fluids. It is a job of its own because CoolProp loads slowly: a change of the beds does not run it."""

from ingest.job import Job
from ingest.work import Work
from monitor.physics.reservoir_tables import fluid_table
from monitor.site.section import Section
from monitor.store.versions import Result

_KEYS = ("temperature", "salinity", "oil_gravity", "gas_oil_ratio", "gas_gravity")


def compute(work: Work, parameters: Section) -> Result:
    return Result({"fluids": fluid_table(**{key: work.settings[f"reservoir.{key}"] for key in _KEYS})})


JOB = Job(
    name="fluids",
    summary="Brine, oil and gas after Batzle and Wang, and CO2 after Span and Wagner",
    scope="well",
    algorithm=1,
    compute=compute,
    products=("fluids",),
    settings=tuple(f"reservoir.{key}" for key in _KEYS),
    optional=("reservoir.oil_gravity",),
)

"""The sonic log against the well's check-shot table, which needs no survey."""

from ingest.job import Job
from ingest.jobs.sonic_drift import Parameters, calibrate
from ingest.work import Work
from monitor.store.versions import Result


def compute(work: Work, parameters: Parameters) -> Result:
    return calibrate(work, parameters, work.table("checkshots"), JOB.products)


JOB = Job(
    name="checkshot_drift",
    summary="Drift of the sonic log from the check shots, and the calibrated log",
    scope="well",
    algorithm=1,
    compute=compute,
    products=("checkshot_drift", "checkshot_sonic"),
    parameters=Parameters,
    needs=("checkshots", "logs"),
)

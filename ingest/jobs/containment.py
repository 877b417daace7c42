"""Look for CO2 above the reservoir."""

from dataclasses import replace

import numpy as np
import pandas as pd
from pydantic import Field

from ingest.job import Job
from ingest.jobs.corridor import overburden_of
from ingest.jobs.deconvolution import band_of
from ingest.paired_gathers import StoredPair, paired_gathers
from ingest.work import Work
from monitor.arrays import Floats
from monitor.errors import NotPossible
from monitor.processing.two_way import Overburden
from monitor.site.section import Section
from monitor.store.versions import Result
from monitor.timelapse.containment import Evidence, check_containment
from monitor.timelapse.probes import Probe, probe_delays, probe_reflections

_CLEARANCE = 2.0  # mid-band periods above the reservoir in which its own change, side lobes and all, hides any other


class Parameters(Section):
    false_alarm_rate: float = Field(
        0.01, ge=1e-9, le=0.5, description="Accepted chance that noise alone raises an alarm in one survey"
    )
    depth_step: float = Field(10.0, ge=2, le=100, description="Between the depths that are checked, m")
    least_reflection: float = Field(0.015, gt=0, le=1, description="No smaller change in reflection counts as one")
    least_delay: float = Field(0.0002, gt=0, le=0.1, description="No smaller delay counts as a change, s")
    leak_reflection: float = Field(0.05, gt=0, le=1, description="A place is covered if this reflection would be seen")
    leak_delay: float = Field(0.001, gt=0, le=0.1, description="It is also covered if this delay would be seen, s")


def compute(work: Work, parameters: Parameters) -> Result:
    earth, pairs = overburden_of(work), paired_gathers(work, "deconvolved")
    if not pairs:
        raise NotPossible("no pair of shots could be deconvolved in both surveys")
    period = 1 / np.mean(band_of(work))
    bottom = float(earth.curve.depth_at(earth.curve.time_at(work.settings["reservoir.top"]) - _CLEARANCE * period))
    delays, step = work.table("direct_delays"), parameters.depth_step
    top = min(pair.monitor.levels.load()["depth"][0] for pair in pairs)
    depths = step * np.arange(top // step + 1, bottom // step + 1)
    if not len(depths):
        raise NotPossible(f"no level lies above {bottom:.0f} m, below which the reservoir's change hides any other")

    earths = replace(earth, sensor=work.baseline.table("deconvolution").sensor.iloc[0]), earth
    rows, columns = delays.groupby("shot").indices, delays[["depth", "delay"]].to_numpy()
    shots = [(pair, columns[rows.get(pair.monitor.number, [])]) for pair in pairs]
    reflected, delayed = (
        Probe.stack(list(kind)) for kind in zip(*work.map(_probe, shots, earths, depths), strict=True)
    )
    evidence = [
        Evidence("reflection", reflected, parameters.least_reflection, parameters.leak_reflection),
        Evidence("delay", delayed, parameters.least_delay, parameters.leak_delay),
    ]
    verdict, scores = check_containment(evidence, depths, parameters.false_alarm_rate)
    notes = [] if verdict["verdict"] == "unchanged" else [verdict["summary"]]
    return Result({"containment": pd.DataFrame([verdict]), "containment_scores": scores}, notes=notes)


def _probe(
    shot: tuple[StoredPair, Floats], earths: tuple[Overburden, Overburden], depths: Floats
) -> tuple[Probe, Probe]:
    (baseline, monitor), (depth, delay) = shot[0].load(), shot[1].T
    _, rows, timed = np.intersect1d(monitor.levels["depth"], depth, return_indices=True)
    return probe_reflections(baseline, monitor, earths, depths), probe_delays(
        monitor.levels[rows], delay[timed], depths
    )


JOB = Job(
    name="containment",
    summary="Say whether the overburden changed beyond the survey's own noise, at what depth and toward which bearing",
    scope="pair",
    algorithm=1,
    compute=compute,
    products=("containment", "containment_scores"),
    parameters=Parameters,
    needs=("pairs", "repeatability", "deconvolution", "logs"),
    baseline_needs=("velocity", "deconvolution"),
    settings=("reservoir.top",),
    optional=("logs",),
)

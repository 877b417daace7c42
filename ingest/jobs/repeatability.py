"""Match each monitor shot to its baseline, and measure how alike they are."""

from pydantic import Field

from ingest.job import Job
from ingest.jobs.velocity import optional_model
from ingest.paired_gathers import StoredPair, paired_gathers
from ingest.work import Work
from monitor.errors import NotPossible
from monitor.physics.rays import LayerModel
from monitor.site.section import Section
from monitor.store.versions import Result
from monitor.timelapse.pairing import LEVEL_TOLERANCE
from monitor.timelapse.repeatability import Comparison, Plan, compare_shot, repeatability_tables
from monitor.timelapse.shot_pair import shared_components


class Parameters(Section):
    before: float = Field(
        0.02, ge=0.002, le=0.5, description="The `direct` and `reservoir` windows open this long before the arrival, s"
    )
    after: float = Field(0.08, ge=0.02, le=1, description="They close this long after it, s")
    overburden: float = Field(0.3, ge=0.02, le=5, description="The longest that the window between them may be, s")
    design: float = Field(
        0.12, ge=0.02, le=1, description="The matching filter is designed up to this long after the first arrival, s"
    )
    filter_length: float = Field(0.12, gt=0, le=0.5, description="Of the matching filter, s")
    highest_frequency: float | None = Field(
        None, ge=5, le=10_000, description="That is compared, Hz; by default where each shot's signal ends"
    )


def compute(work: Work, parameters: Parameters) -> Result:
    pairs = paired_gathers(work, "oriented")
    if pairs and not shared_components(*(stored.components for stored in pairs[0])):
        raise NotPossible("a fibre records strain and a geophone motion, so their traces cannot be compared")
    model = optional_model(work.baseline)
    found = work.map(_compare, pairs, model, work.settings["reservoir.top"], Plan(**parameters.model_dump()))
    comparisons = [comparison for comparison in found if comparison]
    if not comparisons:
        raise NotPossible(
            f"the surveys share no picked level (within {LEVEL_TOLERANCE:g} m) above the reservoir to match on"
        )
    measures, shots, delays = repeatability_tables(comparisons)
    notes = []
    if unmatched := len(found) - len(comparisons):
        notes.append(f"{unmatched} of {len(found)} paired shots share no usable level, and are left out.")
    if reversed_shots := int((shots.gain < 0).sum()):
        notes.append(f"{reversed_shots} of {len(shots)} shots have the opposite polarity to the baseline's.")
    shots = shots.merge(work.table("shot_pairs", ["shot", "x", "y"]))
    return Result({"repeatability": measures, "shot_matches": shots, "direct_delays": delays}, notes=notes)


def _compare(pair: StoredPair, model: LayerModel | None, top: float | None, plan: Plan) -> Comparison | None:
    return compare_shot(*pair.load(), model, top, plan)


JOB = Job(
    name="repeatability",
    summary="NRMS and predictability, before and after one matching filter for each shot",
    scope="pair",
    algorithm=1,
    compute=compute,
    products=("repeatability", "shot_matches", "direct_delays"),
    parameters=Parameters,
    needs=("pairs", "oriented"),
    baseline_needs=("oriented", "velocity"),
    settings=("reservoir.top",),
    optional=("velocity", "reservoir.top"),
)

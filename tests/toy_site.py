"""A site of a few random traces and four trivial jobs, on which the store and the runner can be tested quickly."""

import contextlib
import os

import numpy as np
import pandas as pd
from pydantic import Field

from ingest.job import Job, all_jobs
from monitor import open_site
from monitor.errors import NotPossible
from monitor.gather import Gather, level_records
from monitor.site.section import Section
from monitor.store.versions import Result
from tests.commands import vspmon

SITE = 'name = "Toy"\ncrs = "EPSG:32613"\n[[wells]]\nname = "W"\nx = 500000.0\ny = 4000000.0\n'
SHOTS, DEPTHS = (7, 8, 12, 13), (100.0, 120.0, 140.0)


def write_site(folder, extra=""):
    folder.mkdir(exist_ok=True)
    (folder / "site.toml").write_text(SITE + extra)
    return folder


def samples_of(seed):
    return np.random.default_rng(seed).normal(size=(len(SHOTS) * len(DEPTHS), 600)).astype(np.float32)


def add_arguments(folder, name, seed, date=None):
    """Writes a survey's files, with the records interleaved, and returns the command that adds them."""
    np.save(folder / f"{seed}.npy", samples_of(seed))
    rows = [{"shot": shot, "depth": depth, "offset": 10 * shot} for depth in DEPTHS for shot in SHOTS]
    pd.DataFrame(rows).to_csv(folder / "geometry.csv", index=False)
    files = [folder / f"{seed}.npy", "--geometry", folder / "geometry.csv"]
    return ["add", *files, "--dt", 0.002, "--name", name, "--date", date or f"{2020 + seed}-01-01"]


def add(folder, name, seed, date=None):
    return vspmon(*add_arguments(folder, name, seed, date), site=folder)


def run(folder, *options):
    return vspmon("run", *(options or ("--workers", 1)), site=folder)


def table(folder, product, *arguments, **options):
    with open_site(folder) as site:
        return site.table(product, *arguments, **options)


def current_ids(folder):
    versions = table(folder, "versions").query("current")
    return {(row.job, row.survey): row.id for row in versions.itertuples()}


class Gain(Section):
    factor: float = Field(2.0, gt=0)
    fail: bool = False
    die_once: str = ""  # a file's name: the worker that manages to delete it dies


def amplify_record(record, output, parameters):
    shot, stored = record
    with contextlib.suppress(FileNotFoundError):
        os.remove(parameters.die_once)  # noqa: PTH107
        os._exit(1)
    levels = level_records({"depth": DEPTHS, "shot": shot})
    return output.save("upgoing", Gather(shot, parameters.factor * stored.load()[:, None], ("P",), 0.002, 0.0, levels))


def amplify(work, parameters):
    gathers = work.map(amplify_record, work.records().items(), work.output, parameters)
    if parameters.fail:
        raise ZeroDivisionError("planted")
    return Result(gathers=gathers)


def power(inputs):
    return np.array([np.mean(stored.load().samples ** 2) for stored in inputs.gathers("upgoing")])


def compare(work, _):
    cell = work.settings["grid.cell"]
    rows = {
        "x": 500000 + cell * np.array([0, 1, 2, 0]),
        "y": 4000000 + cell * np.array([0, 0, 0, 1]),
        "method": "joint",
    }
    rows |= {"dp": power(work) - power(work.baseline), "ds": 0.1, "dp_sd": 3.0, "ds_sd": 0.01, "p_co2": 0.5}
    return Result({"estimates": pd.DataFrame(rows).assign(dp_resolved=False, ds_resolved=True)})


def count_edits(work, _):
    return Result(notes=[f"{len(work.edits)} edits; deep: {'deep' in work.version_ids}"])


def deep(work, _):
    if work.settings["reservoir.top"] < max(DEPTHS):
        raise NotPossible("the receivers lie below the reservoir")
    return Result()


def _job(name, scope, compute, products=(), **declared):
    return Job(name=name, summary=name, scope=scope, algorithm=1, compute=compute, products=products, **declared)


JOBS = (
    _job("gain", "survey", amplify, ("upgoing",), parameters=Gain),
    _job(
        "compare", "pair", compare, ("estimates",), needs=("gain",), baseline_needs=("gain",), settings=("grid.cell",)
    ),
    _job("deep", "survey", deep, settings=("reservoir.top",)),
    _job("tally", "survey", count_edits, needs=("deep",), optional=("deep",), edits=("pick",)),
)


@contextlib.contextmanager
def toy_jobs():
    """While this lasts, these are the only jobs."""
    jobs = all_jobs()
    real = dict(jobs)
    jobs.clear()
    jobs.update({job.name: job for job in JOBS})
    try:
        yield
    finally:
        jobs.clear()
        jobs.update(real)

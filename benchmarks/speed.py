"""Time vspmon beside the yardstick on a full-size ray site: `python -m benchmarks.speed FOLDER [--scale]`.

It prints the tables of docs/performance.md. Run it on a quiet machine.
"""

import argparse
import contextlib
import re
import runpy
import subprocess
import tempfile
import time
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd
import psutil

from benchmarks.reference_sites import REFERENCE, SURVEYS, VSPMON, add_commands, delivery, empty_site
from benchmarks.tenfold import write_tenfold
from benchmarks.yardstick import Stopwatch, floor, yardstick
from ingest.job import read_site
from ingest.memory import reuse_freed_memory
from monitor import open_site
from monitor.gather import offsets
from monitor.physics.rays import LayerModel, direct_rays, reflected_rays
from monitor.processing.picking import pick_gather, recognise_source, typical_source
from monitor.processing.separation import separate
from monitor.store.identity import Recipe
from monitor.store.opening import open_store
from monitor.store.results import products_of, read_table, stored_gathers
from monitor.store.selection import choose_versions
from monitor.store.surveys import SURVEY_JOB, find_survey
from monitor.store.versions import Result, all_versions, commit_version

SEED = 1
MANY_SURVEYS = 20
LEAST_QUALITY = 0.5
_SAMPLE_EVERY = 0.1  # s


@dataclass(frozen=True)
class Cost:
    seconds: float
    memory: float  # GiB resident at the peak, over all processes

    def __str__(self) -> str:
        return f"{self.seconds:.1f} s, {self.memory:.2f} GiB"


def measure(*commands: Sequence[str]) -> Cost:
    started, peak = time.perf_counter(), 0
    for command in commands:
        process = psutil.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
        while True:
            with contextlib.suppress(psutil.Error):
                peak = max(peak, sum(each.memory_info().rss for each in (process, *process.children(recursive=True))))
            with contextlib.suppress(psutil.TimeoutExpired):
                if process.wait(_SAMPLE_EVERY):
                    raise RuntimeError(f"{' '.join(command)} failed")
                break
    return Cost(time.perf_counter() - started, peak / 2**30)


def typical(command: Sequence[str]) -> str:
    """The median of five."""
    seconds = []
    for _ in range(5):
        started = time.perf_counter()
        subprocess.run(command, check=True, capture_output=True)
        seconds.append(time.perf_counter() - started)
    return f"{np.median(seconds):.2f} s"


def on(site: Path, *arguments: str) -> list[str]:
    return [*VSPMON, *arguments, "--site", str(site)]


def history(site: Path) -> list[str]:
    with open_site(site) as opened:
        cell = opened.table("estimates").sort_values("ds").iloc[-1]
    return on(site, "history", "--at", f"{cell['x']},{cell['y']}")


def row(*cells: object) -> None:
    print("|", " | ".join(map(str, cells)), "|", flush=True)


def whole_runs(files: Path, site: Path, stages: dict[str, float]) -> Cost:
    row("Task", "Measured")
    row("---", "---")
    row("The floor: read every trace, and one FFT there and back", f"{floor(files):.1f} s")
    row("The yardstick's five stages", f"{sum(stages.values()):.1f} s")
    cost = measure(*add_commands(files, site), on(site, "run"))
    row("`add` both surveys and `run` every job", cost)
    row("`run` with nothing to do", typical(on(site, "run")))
    row("`status`", typical(on(site, "status")))
    row("`history`", typical(history(site)))
    row("`--help`", typical([*VSPMON, "--help"]))
    settings = site / "site.toml"
    settings.write_text(re.sub(r"brie_exponent = .*", "brie_exponent = 3.5", settings.read_text()))
    row("`run` after a change of `brie_exponent`", measure(on(site, "run")))
    settings.write_text(re.sub(r"salinity = .*", "salinity = 70000", settings.read_text()))
    row("`run` after a change of `salinity`", measure(on(site, "run")))
    return cost


def our_stages(site: Path) -> dict[str, float]:
    """Seconds for both surveys as the yardstick's stages are timed: in this process, on gathers already in memory."""
    reuse_freed_memory()
    watch = Stopwatch()
    with open_site(site) as opened, open_store(site) as store:
        model = LayerModel.from_table(opened.table("velocity", "baseline"))
        top = model.bottom[-1]
        for name in SURVEYS:
            edited, oriented = (
                [
                    stored.load()
                    for stored in stored_gathers(store, product, choose_versions(store, product, name)[0].id)
                ]
                for product in ("edited", "oriented")
            )
            # The first call of a compiled loop loads it, as importing ObsPy and LayTracer loads theirs.
            pick_gather(edited[0], typical_source([recognise_source(edited[0])]), LEAST_QUALITY)
            separate(oriented[0], model, top)
            with watch.stage("picking"):
                source = typical_source([recognise_source(gather) for gather in edited[:: len(edited) // 5]])
                for gather in edited:
                    pick_gather(gather, source, LEAST_QUALITY)
            with watch.stage("separation"):
                for gather in oriented:
                    separate(gather, model, top)
            levels = np.concatenate([gather.levels for gather in oriented])
            ends = levels["source_z"], levels["depth"], offsets(levels)
            with watch.stage("rays"):
                direct_rays(model, *ends)
                reflected_rays(model, *ends, top, "PP")
                reflected_rays(model, *ends, top, "PS")
    return watch


def single_stages(files: Path, site: Path, stages: dict[str, float], their_picks: pd.DataFrame) -> None:
    ours = our_stages(site)
    with open_site(site) as opened:
        our_picks = opened.table("picks", "baseline")
    row("Stage", "Yardstick", "vspmon")
    row("---", "---", "---")
    for stage, seconds in stages.items():
        row(stage.capitalize(), f"{seconds:.2f} s", f"{ours[stage]:.2f} s" if stage in ours else "")
    truth, score = (
        pd.read_csv(files / "truth" / "baseline_direct_times.csv"),
        runpy.run_path(str(REFERENCE / "score.py")),
    )
    theirs, mine = (score["score_picks"](truth, picks) for picks in (their_picks, our_picks))
    for name in theirs:
        row(f"`{name}`", f"{theirs[name]:.3g}", f"{mine[name]:.3g}")


def scale(folder: Path, files: Path, site: Path, usual: Cost) -> None:
    with tempfile.TemporaryDirectory(dir=folder) as scratch:
        large_site = empty_site(files, Path(scratch, "site"))
        for name in SURVEYS:
            write_tenfold(files / f"{name}.sgy", Path(scratch, f"{name}.sgy"), read_site(large_site).settings.well())
        cost = measure(*add_commands(Path(scratch), large_site), on(large_site, "run"))
    row("At scale", "Measured")
    row("---", "---")
    row("Ten times the shots", f"{cost}: {cost.seconds / usual.seconds:.1f} and {cost.memory / usual.memory:.1f} times")
    repeat_results(site, MANY_SURVEYS - len(SURVEYS))
    row(f"`history` with {MANY_SURVEYS} surveys", typical(history(site)))


def repeat_results(site: Path, count: int) -> None:
    """Store all the monitor's rows again under further surveys of one trace each: processing them would add nothing."""
    (site / "one.csv").write_text("shot,depth,offset\n1,100,10\n")
    with open_store(site) as store:
        made = [v for v in all_versions(store).values() if v.current and v.survey == "monitor1" and v.job != SURVEY_JOB]
        tables = {
            v: {p: read_table(store, p, v.id) for p, rows in products_of(store, v.id).items() if rows} for v in made
        }
        for number in range(count):
            name = f"repeat{number}"
            np.save(site / "one.npy", np.random.default_rng(number).normal(size=(1, 100)))
            options = (
                "--geometry",
                str(site / "one.csv"),
                "--dt",
                "0.002",
                "--name",
                name,
                "--date",
                f"{2023 + number}-01-01",
            )
            measure(on(site, "add", str(site / "one.npy"), *options))
            for version, frames in tables.items():
                recipe = Recipe(version.job, version.algorithm, version.well, {"copy": f'"{name}"'})
                commit_version(store, recipe, find_survey(store, name).id, Result(frames), 0.0)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="where the generated surveys are kept")
    parser.add_argument("--scale", action="store_true", help="also ten times the shots, and 20 surveys: needs 35 GB")
    arguments = parser.parse_args()
    files = delivery(arguments.folder, "ray", SEED)
    stages, their_picks = yardstick(files)
    with tempfile.TemporaryDirectory(dir=arguments.folder) as scratch:
        site = empty_site(files, Path(scratch, "whole"))
        usual = whole_runs(files, site, stages)
        print()
        single_stages(files, site, stages, their_picks)
        if arguments.scale:
            print()
            scale(arguments.folder, files, site, usual)


if __name__ == "__main__":
    main()

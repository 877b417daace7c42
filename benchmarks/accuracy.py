"""Score default settings on the reference sites: `python -m benchmarks.accuracy FOLDER [--seeds 801 802 803]`.

It prints the table of docs/accuracy.md, and exits non-zero if a target is missed.
"""

import argparse
import math
import runpy
import subprocess
import sys
import tempfile
import tomllib
from pathlib import Path

import pandas as pd

from benchmarks.reference_sites import REFERENCE, VSPMON, add_commands, delivery, empty_site
from monitor import open_site

SITES = {"ray": "Ray", "wave": "Full-wave", "null": "No change", "wrong": "Wrong rocks, 3x noise"}


def at_most(limit: float) -> tuple[float, float]:
    return -math.inf, limit


def at_least(limit: float) -> tuple[float, float]:
    return limit, math.inf


TARGETS = {
    "ray": {
        "picks_median_ms": at_most(0.5),
        "picks_within_3ms": at_least(0.98),
        "azimuth_worst_deg": at_most(3),
        "vp_worst_percent": at_most(1),
        "kappa1_rmse": at_most(0.01),
        "gamma1_rmse": at_most(1.5),
        "attenuation_within_2sd": at_least(0.8),
        "plume_iou": at_least(0.85),
        "false_co2": at_most(0.01),
        "ds_rmse": at_most(0.03),
        "dp_rmse": at_most(1.5),
        "dp_within_90": (0.8, 0.98),
        "ds_within_90": (0.8, 0.98),
    },
    "wave": {
        "picks_median_ms": at_most(0.8),
        "picks_within_3ms": at_least(0.96),
        "azimuth_worst_deg": at_most(3),
        "vp_worst_percent": at_most(2),
        "kappa1_rmse": at_most(0.02),
        "plume_iou": at_least(0.9),
        "false_co2": at_most(0.01),
        "ds_rmse": at_most(0.05),
        "dp_rmse": at_most(2.5),
        "dp_within_90": at_least(0.8),
        "ds_within_90": at_least(0.8),
    },
    "null": {"false_co2": at_most(0.002), "dp_rmse": at_most(1.0)},
    "wrong": {"plume_iou": at_least(0.7), "dp_within_90": at_least(0.7), "ds_within_90": at_least(0.7)},
}
LANDRO_TARGETS = {("ray", "plume_iou"): at_least(0.6)}


def score_site(site: Path) -> dict[str, float]:
    """The generator's own scores; `landro`'s have that prefix."""
    scorer = runpy.run_path(str(REFERENCE / "score.py"))
    well = tomllib.loads((site / "site.toml").read_text())["wells"][0]
    truths = {
        "picks": "baseline_direct_times",
        "tools": "baseline_tools",
        "velocity": "layers",
        "attenuation": "layers",
    }
    scores: dict[str, float] = {}
    with open_site(site) as opened:
        for product, truth in truths.items():
            scores |= scorer[f"score_{product}"](
                pd.read_csv(site / "truth" / f"{truth}.csv"), opened.table(product, "baseline")
            )
        maps = pd.read_csv(site / "truth" / "monitor1_maps.csv")
        for method, estimates in opened.table("estimates", "monitor1").groupby("method"):
            prefix = "landro " if method == "landro" else ""
            scores |= {prefix + name: value for name, value in scorer["score_maps"](maps, estimates, well).items()}
    return scores


def process_and_score(files: Path) -> dict[str, float]:
    with tempfile.TemporaryDirectory(dir=files.parent) as scratch:
        site = empty_site(files, Path(scratch, "site"))
        for command in (*add_commands(files, site), [*VSPMON, "run", "--site", str(site)]):
            subprocess.run(command, check=True, capture_output=True)
        return score_site(site)


def describe(low: float, high: float) -> str:
    return f"≤ {high:g}" if math.isinf(low) else f"≥ {low:g}" if math.isinf(high) else f"{low:g} to {high:g}"


def listed(values: pd.Series, target: tuple[float, float] | None) -> str:
    """A figure for each seed, in bold where it misses."""
    return ", ".join(f"{v:.3g}" if target is None or target[0] <= v <= target[1] else f"**{v:.3g}**" for v in values)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="where the generated surveys are kept: 0.5 GB a site")
    parser.add_argument("--seeds", type=int, nargs="+", default=[801, 802, 803])
    parser.add_argument("--sites", nargs="+", choices=SITES, default=list(SITES))
    arguments = parser.parse_args()

    print("| Site | Score | Target | Measured | `landro` |\n| --- | --- | --- | --- | --- |")
    missed = False
    for kind in arguments.sites:
        scores = pd.DataFrame([process_and_score(delivery(arguments.folder, kind, seed)) for seed in arguments.seeds])
        for name, target in TARGETS[kind].items():
            landro = listed(scores.get(f"landro {name}", pd.Series()), LANDRO_TARGETS.get((kind, name)))
            row = f"| {SITES[kind]} | `{name}` | {describe(*target)} | {listed(scores[name], target)} | {landro} |"
            missed |= "**" in row
            print(row, flush=True)
    sys.exit(missed)


if __name__ == "__main__":
    main()

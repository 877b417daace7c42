"""Measure separation, ties and images: `python -m benchmarks.interpretation [SITE...]`.

It prints the figures of docs/wavefields.md. The field files go through the command line, in temporary sites. Each SITE
is a reference site that has been run, with its `truth` folder.
"""

import argparse
import subprocess
import tempfile
import tomllib
from pathlib import Path
from typing import get_args

import numpy as np
import pandas as pd
import scipy

from benchmarks.reference_sites import REFERENCE, VSPMON
from monitor import open_site
from monitor.arrays import Floats
from monitor.processing.separation import Method

FIELD = REFERENCE.parent / "field"
WELL = 'name = "Field files"\n[[wells]]\nname = "W"\nx = 0\ny = 0\n'
REACH = 450.0  # m from the well, as for saturation
CHANGED_NRMS, CHANGED_SATURATION = 0.25, 0.05


def vspmon(site: Path, *arguments: object) -> None:
    subprocess.run([*VSPMON, *map(str, arguments), "--site", str(site)], check=True, capture_output=True)


def add_shot(site: Path, samples: Floats, dt: float, **geometry: object) -> None:
    site.mkdir()
    (site / "site.toml").write_text(WELL)
    np.save(site / "shot.npy", samples)
    pd.DataFrame(geometry).assign(shot=1).to_csv(site / "shot.csv", index=False)
    files = site / "shot.npy", "--geometry", site / "shot.csv"
    vspmon(site, "add", *files, "--dt", dt, "--name", "shot", "--date", "2020-01-01")


def upgoing(site: Path, method: str = "least_squares") -> Floats:
    (site / "site.toml").write_text(f'{WELL}[separation]\nmethod = "{method}"\n')
    vspmon(site, "run", "--only", "separation", "--workers", 1)
    vspmon(site, "export", "upgoing", "-o", site / "upgoing.npy")
    return np.asarray(np.load(site / "upgoing.npy"))


def separated_fields(folder: Path) -> pd.DataFrame:
    """Correlation of each method's upgoing field with the published one."""
    found = {}
    for shot in ("5772", "5773"):
        down, up = (np.load(FIELD / "separated" / f"{part}_{shot}.npy") for part in ("down", "up"))
        add_shot(folder / shot, down + up, 0.002, depth=1000 + 20 * np.arange(len(up)), offset=0)
        fields = {"unseparated": down + up} | {method: upgoing(folder / shot, method) for method in get_args(Method)}
        found[shot] = {name: np.corrcoef(field.ravel(), up.ravel())[0, 1] for name, field in fields.items()}
    return pd.DataFrame(found)


def fibre_shot(site: Path) -> float:
    """How much of the direct wave's amplitude the upgoing field keeps, in a stack of the 30 ms after the picks."""
    samples = np.load(FIELD / "das" / "shot.npy")[55:443]
    add_shot(site, samples, 0.001, depth=1.0 + np.arange(len(samples)), offset=200, component="DAS")
    up, picks = upgoing(site), open_site(site).table("picks").dropna(subset="time")
    rows = picks["depth"].to_numpy(int)[:, None] - 1
    window = np.rint(picks["time"].to_numpy() / 0.001).astype(int)[:, None] + np.arange(30)
    size = samples[rows, window].std(axis=1, keepdims=True)
    left, whole = ((field[rows, window] / size).mean(axis=0).std() for field in (up, samples))
    return float(left / whole)


def boreas_ties(site: Path) -> pd.DataFrame:
    names = {"logs": "Decim.las", "deviation": "_dev.txt", "checkshots": "_vel.txt"}
    names["seismic"] = "_seismic_alongwell_0_0.sgy"
    files = "".join(f"{key} = '{FIELD / 'wells' / f'Boreas1{name}'}'\n" for key, name in names.items())
    cases = {"default": "", "whole sonic": "[tie]\ntop = 0", "extracted": '[synthetic]\nwavelet = "extracted"'}
    site.mkdir()
    ties = {}
    for case, settings in cases.items():
        (site / "site.toml").write_text(f"{WELL}elevation = 21.8\n{files}{settings}")
        vspmon(site, "run", "--only", "tie", "--workers", 1)
        ties[case] = open_site(site).table("tie").query("first == 'synthetic'").iloc[0]["top":]
    return pd.DataFrame(ties).astype(float)


def reference_figures(folder: Path) -> dict[str, float]:
    site, settings = open_site(folder), tomllib.loads((folder / "site.toml").read_text())
    well, top = settings["wells"][0], settings["reservoir"]["top"]

    def near_the_well(table: pd.DataFrame) -> pd.DataFrame:
        return table[np.hypot(table["x"] - well["x"], table["y"] - well["y"]) <= REACH]

    error = near_the_well(site.table("image_map", survey="baseline"))["top_depth"] - top
    changes = near_the_well(site.table("image_changes", survey="monitor1"))
    truth = pd.read_csv(folder / "truth" / "monitor1_maps.csv")
    distance, nearest = scipy.spatial.KDTree(truth[["x", "y"]]).query(changes[["x", "y"]])
    nrms, saturation = (
        values[distance < 10] for values in (changes["nrms"].to_numpy(), truth["ds"].to_numpy()[nearest])
    )
    seen, there = nrms > CHANGED_NRMS, saturation > CHANGED_SATURATION
    tie = site.table("tie").query("first == 'synthetic' and second == 'corridor'").iloc[0]
    return {
        "corridor with synthetic": tie["correlation"],
        "top_depth error, median (m)": error.median(),
        "top_depth within 5 m": (error.abs() <= 5).mean(),
        "nrms in the plumes, median": np.median(nrms[there]),
        "nrms outside, median": np.median(nrms[~there]),
        f"overlap of nrms > {CHANGED_NRMS} and the plumes": (seen & there).sum() / (seen | there).sum(),
    }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sites", nargs="*", type=Path)
    if sites := parser.parse_args().sites:
        print(pd.DataFrame({site.name: reference_figures(site) for site in sites}).round(3), end="\n\n")
    with tempfile.TemporaryDirectory() as scratch:
        print(separated_fields(Path(scratch)).round(3), end="\n\n")
        print(f"Fibre shot: the upgoing field keeps {fibre_shot(Path(scratch, 'das')):.1%} of the direct wave\n")
        print(boreas_ties(Path(scratch, "boreas")).round(3))


if __name__ == "__main__":
    main()

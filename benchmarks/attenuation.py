"""The figures of docs/attenuation.md: `python -m benchmarks.attenuation [PART ...] [--sites FOLDER ...]`."""

import argparse
import subprocess
import tempfile
import time
from dataclasses import replace
from itertools import product
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.constant_q import HAASE, WAVELETS, ConstantQ, measure, measure_dispersion
from benchmarks.reference_sites import REFERENCE, VSPMON
from ingest.readers.logs import read_logs
from monitor import open_site
from monitor.attenuation.log_beds import Piece, prepare_log
from monitor.attenuation.recursion import stack_response
from monitor.attenuation.scattering import Experiment, between_half_spaces, scatter_layer
from monitor.physics.rays import LayerModel
from monitor.physics.reflection import Medium
from monitor.physics.well_path import WellPath

FIELD = REFERENCE.parent / "field"
QUALITIES = (20.0, 50.0, 100.0)
NOISE, TRIALS = 0.05, 10
BAND = (10.0, 100.0)


def constant_q() -> pd.DataFrame:
    """The worst error of four wavelets without noise, and how the error bars hold with it."""
    cases = [ConstantQ(q=(q,), wavelet=wavelet) for q, wavelet in product(QUALITIES, WAVELETS)]
    clean = pd.concat([measure(case) for case in cases], ignore_index=True)
    trials = enumerate(cases * TRIALS)
    noisy = pd.concat([measure(replace(case, noise=NOISE, seed=seed)) for seed, case in trials], ignore_index=True)
    errors = (100 * (clean.q / clean.truth - 1)).abs().groupby([clean.method, clean.truth.round()]).max().unstack()
    miss = (noisy.q - noisy.truth).abs() / noisy.q_sd
    shares = {"median sd, %": (100 * noisy.q_sd / noisy.q).groupby(noisy.method).median()}
    shares |= {f"within {count} sd": (miss <= count).groupby(noisy.method).mean() for count in (1, 2)}
    return errors.add_prefix("error at Q, %: ").assign(**shares)


def rise_time() -> pd.DataFrame:
    """The C that each source needs, where the fixed one is 0.53."""
    rows = []
    for q, wavelet in product(QUALITIES, WAVELETS):
        found = measure(ConstantQ(q=(q,), wavelet=wavelet, dt=0.0005)).query("method == 'rise_time'")
        rows.append({"wavelet": wavelet, "Q": q, "C": found.constant.item()})
    return pd.DataFrame(rows).pivot_table(index="wavelet", columns="Q", values="C")


def haase() -> pd.DataFrame:
    return measure_dispersion(HAASE, np.array([250.0, 500.0, 900.0]))[["top", "bottom", "q", "q_sd"]]


def random_logs() -> pd.DataFrame:
    """100 random logs of 12,000 beds, P and S at three slownesses, on one core; and the energy that goes astray."""
    count = 12_000
    factor, thickness = np.random.default_rng(0).lognormal(0, 0.1, count), np.full(count, 0.1)
    piece = Piece(np.cumsum(thickness), thickness, Medium(3000 * factor, 1600 * factor, 2400 * factor**0.25))
    stack = between_half_spaces(piece.rock, thickness)
    responses = np.array([stack_response(stack, thickness, sine / 3000, 5.0, 30) for sine in (0.0, 0.5, 0.9, 0.99)])
    imbalance = np.abs((np.abs(responses) ** 2).sum(axis=(1, -1)) - 1).max()
    started = time.process_time()
    scatter_layer([piece], Experiment(BAND, (0.0, 15.0, 30.0), random_logs=100, seed=0))
    return pd.DataFrame([{"CPU seconds": time.process_time() - started, "energy imbalance": f"{imbalance:.0e}"}])


def real_logs() -> pd.DataFrame:
    """Vertical P waves through each whole log."""
    model, rows = LayerModel(*np.array([[1e4], [3000.0], [1500.0], [2300.0]])), {}
    for name in ("Boreas1Decim.las", "F03-02.las"):
        log = prepare_log(read_logs(FIELD / "wells" / name, WellPath.vertical())[0], model, spike=0.2)
        lines = scatter_layer(log.pieces, Experiment(BAND, (0.0,), random_logs=100, seed=0))[0]
        counts = {
            "beds": sum(len(piece.depth) for piece in log.pieces),
            "spikes": len(log.spikes),
            "gaps": len(log.gaps),
        }
        rows[name] = counts | lines.iloc[0].filter(like="kappa").to_dict()
    return pd.DataFrame(rows)


def safod() -> pd.DataFrame:
    source = FIELD / "safod"
    with tempfile.TemporaryDirectory() as folder:
        (Path(folder) / "site.toml").write_text((source / "site.toml").read_text())
        for name in ("shot1", "shot2"):
            files = [str(source / f"{name}.npy"), "--geometry", str(source / f"{name}.csv"), "--dt", "0.00025"]
            _vspmon("add", *files, "--name", name, "--date", "2005-04-28", "--site", folder)
        _vspmon(
            "run", *(f"--only={job}" for job in ("spectral_ratio", "spectral_decay", "rise_time")), "--site", folder
        )
        with open_site(folder) as site:
            found = pd.concat({name: site.table("q", name) for name in ("shot1", "shot2")})
    return found[["method", "top", "bottom", "q", "q_sd", "flag"]].droplevel(1)


def intrinsic(folders: list[Path]) -> pd.DataFrame:
    """The rms error of the total and of the intrinsic kappa below the top layer, in processed reference sites."""
    rows = {}
    for folder in folders:
        truth = pd.read_csv(folder / "truth" / "layers.csv").kappa1
        with open_site(folder) as site:
            total, split = site.table("attenuation", "baseline").kappa1, site.table("scattering")
        found = {
            "total": total,
            "less transmitted": total - split.kappa_transmitted,
            "intrinsic": split.kappa_intrinsic,
        }
        rows[folder.name] = {name: np.sqrt(((kappa - truth)[1:] ** 2).mean()) for name, kappa in found.items()}
    return pd.DataFrame(rows).T


def _vspmon(*arguments: str) -> None:
    subprocess.run([*VSPMON, *arguments], check=True, capture_output=True)


def main() -> None:
    parts = {part.__name__: part for part in (constant_q, rise_time, haase, random_logs, real_logs, safod)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", metavar="PART", help=f"any of {', '.join(parts)}; by default all")
    parser.add_argument("--sites", type=Path, nargs="+", help="processed full-wave reference sites, to score instead")
    arguments = parser.parse_args()
    if unknown := set(arguments.parts).difference(parts):
        parser.error(f"no such part: {', '.join(sorted(unknown))}")
    if arguments.sites:
        print(intrinsic(arguments.sites).round(4).to_string())
    for name in arguments.parts or ([] if arguments.sites else parts):
        print(f"\n{name}\n{parts[name]().round(4).to_string()}", flush=True)


if __name__ == "__main__":
    main()

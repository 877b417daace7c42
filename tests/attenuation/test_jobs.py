"""The attenuation jobs, from `add` to their tables."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import monitor
from benchmarks.constant_q import ConstantQ
from tests.commands import vspmon

METHODS = ["spectral_ratio", "spectral_decay", "rise_time", "dispersion"]
TWO_LAYERS = ConstantQ(
    q=(30.0, 80.0), bottom=(700.0, 1300.0), vp=(2200.0, 3000.0), depths=np.arange(200.0, 1201.0, 25.0), dt=0.002
)


def process(folder, case, jobs, settings="", uncorrelated=False, well=""):
    (folder / "site.toml").write_text(
        f'name = "Q"\n[[wells]]\nname = "W"\nx = 0\ny = 0\nelevation = 0\n{well}\n{settings}'
    )
    np.save(folder / "shot.npy", case.gather(uncorrelated).samples[:, 0])
    np.save(folder / "pilot.npy", case.pilot()[None])
    pd.DataFrame({"shot": 1, "depth": case.depths, "offset": 0.0}).to_csv(folder / "shot.csv", index=False)
    options = ["--geometry", folder / "shot.csv", "--dt", case.dt, *(["--pilot", folder / "pilot.npy"] * uncorrelated)]
    vspmon("add", folder / "shot.npy", *options, "--name", "first", "--date", "2020-01-01", site=folder)
    vspmon("run", "--workers", 1, *(word for job in jobs for word in ("--only", job)), site=folder)
    return monitor.open_site(folder)


def test_uncorrelated_vibroseis_gives_q_by_all_four_methods(tmp_path):
    case = replace(TWO_LAYERS, sweep=(10.0, 150.0, 3.0))
    with process(tmp_path, case, [*METHODS, "attenuation"], uncorrelated=True) as site:
        q, layers, curves = site.table("q"), site.table("attenuation"), site.table("dispersion_curves")
    assert q.groupby("method").q.agg(list).to_dict() == dict.fromkeys(METHODS, pytest.approx([30, 80], rel=0.06))
    assert layers.qe.tolist() == pytest.approx([30, 80], rel=0.06)
    assert layers.gamma3.isna().all()
    upper = curves[curves.top == curves.top.min()]
    slope, _ = np.polyfit(np.log(upper.frequency[3:]), upper.velocity[3:], 1)
    assert 2200 / (np.pi * slope) == pytest.approx(30, rel=0.15)


def test_settings_choose_the_intervals_and_switch_on_the_options(tmp_path):
    settings = (
        "[q_intervals]\nboundaries = [450, 700]\n[spectral_decay]\ncontour_slice = true\n[compensation]\nenabled = true"
    )
    with process(tmp_path, replace(TWO_LAYERS, wavelet="dynamite"), [*METHODS, "compensation"], settings) as site:
        q = site.table("q")
        [(before, _)], [(after, _)] = (site.waveforms(name) for name in ("downgoing", "downgoing_compensated"))
    assert q.groupby("method").q.agg(list).to_dict() == dict.fromkeys(
        METHODS[:3], pytest.approx([30, 30, 80], rel=0.06)
    )
    assert "needs uncorrelated Vibroseis" in " ".join(vspmon("status", site=tmp_path).split())
    fall_before, fall_after = (np.linalg.norm(field[0]) / np.linalg.norm(field[-1]) for field in (before, after))
    assert fall_before > 10
    assert fall_after == pytest.approx(1, abs=0.15)


def test_a_real_log_is_scattered_and_its_gaps_are_reported(tmp_path, shared):
    well = f'logs = "{shared / "field/wells/F03-02.las"}"'
    with process(tmp_path, TWO_LAYERS, ["scattering"], "[scattering]\nangles = []", well=well) as site:
        split, layers, gaps = site.table("scattering"), site.table("attenuation"), site.table("log_gaps")
    assert split.basis.tolist() == ["transmission"] * 2  # the survey was not made in this well
    assert (split.kappa_scattering > 0).all()
    assert split.q_intrinsic.to_numpy() == pytest.approx(np.pi / (layers.kappa1 - split.kappa_scattering))
    assert split.gamma_spreading.to_numpy() == pytest.approx(layers.gamma1 - split.gamma_scattering)
    assert set(gaps.query("treatment == 'assumed'").curve) == {"vs", "density"}


def test_the_two_safod_shots_agree_within_their_errors(safod_site):
    with monitor.open_site(safod_site) as site:
        first, second = (site.table("q", name).query("method == 'spectral_ratio'") for name in ("first", "second"))
    assert (first.flag == "ok").all()
    assert (
        np.abs(first.q.to_numpy() - second.q.to_numpy()) < np.hypot(first.q_sd.to_numpy(), second.q_sd.to_numpy())
    ).all()

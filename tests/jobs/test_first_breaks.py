"""From `add` to `oriented`, on records that are written down in closed form and on field files."""

import numpy as np
import pandas as pd
import pytest
from scipy.spatial.transform import Rotation

from monitor import open_site
from monitor.store.edits import add_edits
from monitor.store.opening import open_store
from tests.commands import vspmon
from tests.processing.direct_waves import berlage
from tests.toy_site import table

DT, SPEED = 0.002, 2500.0
TIMES = np.arange(0, 0.9, DT)
SITE = 'name = "Planted"\n[[wells]]\nname = "W"\nx = 0.0\ny = 0.0\n'


def record(shot, source, md, spin, tilt=0.0, strength=1.0, delay=0.0):
    """Traces [level, 3, time], their geometry and the true times, in a straight well that leans toward 60 degrees."""
    swing = Rotation.from_rotvec(np.radians(tilt) * np.array([-np.sin(np.pi / 3), np.cos(np.pi / 3), 0]))
    north_east_down = np.outer(md, swing.apply([0, 0, 1])) - [source[1], source[0], 0]
    distance = np.linalg.norm(north_east_down, axis=1)
    tools = swing * Rotation.from_euler("z", np.asarray(spin)[:, None], degrees=True)
    motion = tools.inv().apply(north_east_down / distance[:, None] ** 2)[:, [2, 0, 1]]
    time = distance / SPEED + delay
    traces = 500 * strength * motion[..., None] * berlage(TIMES - time[:, None, None], 35)
    traces += np.random.default_rng(shot).normal(0, 0.002, traces.shape)
    rows = pd.DataFrame({"shot": shot, "md": np.repeat(md, 3), "component": ["Z", "H1", "H2"] * len(md)})
    return traces, rows.assign(source_x=source[0], source_y=source[1]), time


def process(folder, records, settings=""):
    (folder / "site.toml").write_text(SITE + settings)
    np.save(folder / "traces.npy", np.concatenate([r[0].reshape(len(r[1]), -1) for r in records]).astype("f4"))
    pd.concat(r[1] for r in records).to_csv(folder / "traces.csv", index=False)
    files = folder / "traces.npy", "--geometry", folder / "traces.csv"
    vspmon("add", *files, "--dt", DT, "--name", "one", "--date", "2020-01-01", site=folder)
    run(folder)


def run(folder, job="oriented"):
    vspmon("run", "--only", job, "--workers", 1, site=folder)


def oriented(folder):
    with open_site(folder) as site:
        blocks, rows = zip(*site.waveforms("oriented"), strict=True)
    samples, headers = np.concatenate(blocks), pd.concat(rows)
    return samples.reshape(len(headers) // 3, 3, -1), headers[::3].reset_index(drop=True)


def turn(degrees):
    return np.abs((np.asarray(degrees) + 180) % 360 - 180)


@pytest.mark.parametrize("tilt", [0, 35])
def test_azimuths_polarities_and_rotation_in_a_vertical_and_a_deviated_well(tmp_path, tilt):
    md, spin = np.arange(300.0, 900, 30), np.random.default_rng(0).uniform(0, 360, 20)
    sources = [(reach * np.sin(reach), reach * np.cos(reach)) for reach in np.linspace(100, 800, 9)]
    records = [record(shot, source, md, spin, tilt) for shot, source in enumerate(sources, 11)]
    for traces, *_ in records:
        traces[4, 0] *= -1
        traces[9, 2] *= -1
        traces *= -1  # the whole survey's polarity is no fault
    records[0][0][15, 1] = 0
    (tmp_path / "path.csv").write_text(f"md,inclination,azimuth\n0,{tilt},60\n2000,{tilt},60\n")
    process(tmp_path, records, 'deviation = "path.csv"\n')

    assert turn(table(tmp_path, "tools").h1_azimuth - spin).max() < 0.5
    mended = table(tmp_path, "reversed_geophones")
    assert mended.component.tolist() == ["Z", "H2"]
    assert mended.depth.to_numpy() == pytest.approx(md[[4, 9]] * np.cos(np.radians(tilt)))
    assert table(tmp_path, "velocity").vp.to_numpy() == pytest.approx(SPEED, rel=0.003)

    samples, levels = oriented(tmp_path)
    radial = np.hypot(levels.receiver_x - levels.source_x, levels.receiver_y - levels.source_y).to_numpy()
    depth = levels.depth.to_numpy()
    distance = np.hypot(radial, depth)[:, None]
    motion = -500 * np.column_stack([depth, radial, 0 * depth]) / distance**2
    expected = motion[..., None] * berlage(TIMES - distance / SPEED, 35)[:, None]
    live = samples.any(axis=-1)
    assert np.abs(samples - expected)[live].max() < 0.03
    assert np.flatnonzero(~live.all(axis=1)).tolist() == [15]


@pytest.mark.parametrize("monitored", [False, True])
def test_a_short_tool_with_repeats_and_a_check_level_makes_one_gather(tmp_path, monitored):
    random = np.random.default_rng(3)
    tops = [780, 780, 660, 660, 540, 420, 300, 780]
    spins = random.uniform(0, 360, (6, 6))[[0, 0, 1, 1, 2, 3, 4, 5]]
    strengths, delays = random.lognormal(0, 0.4, 8), random.normal(0, 0.0015, 8)
    records, monitors = [], []
    for shot, (top, spin, strength, delay) in enumerate(zip(tops, spins, strengths, delays, strict=True)):
        records.append(record(shot + 1, (300, 0), top + 20.0 * np.arange(6), spin, 0, strength, delay))
        row = records[-1][1][:1].assign(component="MONITOR", md=np.nan)
        monitors.append((strength * berlage(TIMES - 0.02 - delay, 50), row))
    process(tmp_path, records + monitored * monitors)

    picks = table(tmp_path, "picks").sort_values(["shot", "depth"])
    assert picks.shot.tolist() == np.repeat(np.arange(1, 9), 6).tolist()
    assert picks.time.to_numpy() == pytest.approx(np.concatenate([r[2] for r in records]), abs=0.001)
    evened = table(tmp_path, "records")
    assert set(evened.basis) == {"monitor geophone" if monitored else "direct wave"}
    assert np.std(evened.delay - delays) < np.std(delays) * (0.02 if monitored else 0.4)
    assert np.ptp(np.log(evened.strength / strengths)) < (0.01 if monitored else 0.1)
    tools = table(tmp_path, "tools").sort_values(["first_shot", "depth"])
    assert tools.first_shot.unique().tolist() == [1, 3, 5, 6, 7, 8]
    assert turn(tools.h1_azimuth - spins[tools.first_shot.unique() - 1].ravel()).max() < 1.5

    checks = table(tmp_path, "check_levels")
    assert set(zip(checks.shot, checks.first_shot, strict=True)) == {(2, 1), (4, 3), (8, 1)}
    assert checks.nrms.max() < 0.06
    assert oriented(tmp_path)[1].depth.tolist() == np.arange(300, 900, 20).tolist()
    assert table(tmp_path, "velocity").vp.to_numpy() == pytest.approx(SPEED, rel=0.01)


def test_uncorrelated_sweeps_with_only_an_offset_are_picked_at_the_centre(tmp_path):
    def sweep(t):
        return np.sin(2 * np.pi * (10 + 20 * t) * t) * np.clip(np.minimum(t, 2 - t) / 0.1, 0, 1)

    t, depth = np.arange(0, 3, DT), np.arange(200.0, 800, 20)
    true = np.hypot(depth, 150) / SPEED
    rows = pd.DataFrame({"shot": 5, "depth": [*depth, np.nan], "component": ["Z"] * 30 + ["PILOT"], "offset": 150})
    process(tmp_path, [(sweep(t - np.append(true, 0)[:, None]), rows)])
    assert table(tmp_path, "picks").time.to_numpy() == pytest.approx(true, abs=1e-4)
    assert table(tmp_path, "source").basis.tolist() == ["pilot sweep"]
    assert not table(tmp_path, "geometry").located.any()


def test_manual_edits_and_clipping_reach_the_picks_and_the_gathers(tmp_path):
    md = np.arange(300.0, 600, 30)
    records = [record(shot, (100 * shot, 50), md, np.zeros(10)) for shot in (1, 2, 3)]
    records[0][0][7, 0] = records[0][0][7, 0].clip(-0.3, 0.3)
    process(tmp_path, records)
    with open_store(tmp_path) as store:
        for kind, edit in [
            ("pick", {"shot": 1, "depth": 330.2, "time": 0.5}),
            ("pick", {"shot": 1, "depth": 330.0, "time": 0.141}),
            ("reject_shot", {"shot": 2}),
            ("reject_level", {"depth": 390.0}),
            ("reject_level", {"shot": 3, "depth": 450.0}),
        ]:
            add_edits(store, "one", kind, pd.DataFrame([edit]), "a test", "tester")
    run(tmp_path)

    picks = table(tmp_path, "picks").set_index(["shot", "depth"])
    assert picks.time[picks.manual].to_dict() == {(1, 330): 0.141}
    assert set(picks.reason[2]) == {"shot rejected"}
    assert picks.index[picks.reason == "level rejected"].tolist() == [(1, 390), (3, 390), (3, 450)]
    assert picks.time.isna().equals(picks.reason.notna())
    samples, levels = oriented(tmp_path)
    assert levels.shot.unique().tolist() == [1, 3]
    assert np.flatnonzero(~samples[:, 0].any(axis=1)).tolist() == [3, 7, 13, 15]
    assert levels.first_break[[1, 3]].tolist() == pytest.approx([0.141, records[0][2][3]], abs=0.001)


@pytest.mark.parametrize("survey", ["first", "second"])
def test_safod_picks_and_found_layers_give_the_quoted_velocities(safod_site, survey):
    picks, layers = table(safod_site, "picks", survey).dropna(subset="time"), table(safod_site, "velocity", survey)
    assert len(picks) >= 76
    for top, bottom, quoted in [(120, 340, 2900), (350, 630, 3200), (790, 1030, 5300)]:
        within = picks[picks.depth.between(top, bottom)]
        assert 1 / np.polyfit(within.depth, within.time, 1)[0] == pytest.approx(quoted, rel=0.07)
        crossed = (layers.bottom.clip(top, bottom) - layers.top.clip(top, bottom)) / layers.vp
        assert (bottom - top) / crossed.sum() == pytest.approx(quoted, rel=0.07)
    assert layers.bottom.max() > picks.depth.max()


def test_the_boreas_sonic_is_calibrated_to_its_check_shots_with_no_survey(tmp_path, shared):
    files = {"logs": "Boreas1Decim.las", "deviation": "Boreas1_dev.txt", "checkshots": "Boreas1_vel.txt"}
    lines = [f'{key} = "{(shared / "field" / "wells" / name).as_posix()}"\n' for key, name in files.items()]
    (tmp_path / "site.toml").write_text(SITE + "elevation = 21.1\n" + "".join(lines))
    run(tmp_path, "checkshot_drift")
    drift, sonic = table(tmp_path, "checkshot_drift"), table(tmp_path, "checkshot_sonic")
    tied = np.interp(drift.depth, sonic.depth, sonic.time) - drift.time
    assert np.sqrt(np.mean(tied[~drift.in_gap] ** 2)) < 0.0005 < drift.drift.std()

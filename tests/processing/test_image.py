from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from monitor.errors import NotPossible
from monitor.grid import Grid
from monitor.processing.bins import Bins, lie_along_a_line
from monitor.processing.calibration import calibrate
from monitor.processing.corridor import corridor_stacks
from monitor.processing.deconvolution import Design, deconvolve
from monitor.processing.image import Image, contribution, horizon_map, in_depth, on_grid, stack_image, top_depths
from monitor.processing.stacking_velocity import Reflector, shot_velocity, velocity_map
from monitor.processing.synthetic import expected_reflection
from monitor.processing.two_way import to_two_way
from monitor.processing.wavelets import ricker
from monitor.timelapse.image_change import change_map, image_difference
from tests.processing.planted import DT, EARTH, MODEL, VP, plant

TWO_WAY = DT * np.arange(400)
AT_820 = round(2 * 820 / VP / DT)
BINS = Bins.of_grid(Grid.covering([-400, 600], [-400, 400], 20))


def deconvolved(*geometry, sensor="3C", **options):
    planted = plant(*geometry, sensor=sensor, **options)
    up = planted.up if sensor == "DAS" else -planted.up
    return deconvolve(planted.gather.with_components(P=planted.down), {"P": up}, Design((8, 15, 50, 70), 1e-5))


def image_of(coefficient_at, smoothing=20):
    gathers = (deconvolved(600, bearing=b, reflectors={820.0: coefficient_at(b)}) for b in range(0, 360, 45))
    parts = (contribution(to_two_way(gather, EARTH, TWO_WAY), BINS, 40) for gather in gathers)
    return stack_image(parts, BINS, DT, len(TWO_WAY), smoothing)


@pytest.mark.parametrize(("sensor", "inclination"), [("3C", 0), ("3C", 30), ("Z", 0), ("DAS", 0), ("DAS", 30)])
def test_a_reflection_lands_at_its_time_and_place_with_its_coefficient(sensor, inclination):
    gather = deconvolved(300, sensor=sensor, inclination=inclination, bearing=0, reflectors={820.0: 0.15})
    moved = to_two_way(gather, replace(EARTH, sensor=sensor.replace("3C", "P")), TWO_WAY)
    assert (moved.reflectivity.argmax(axis=1) == AT_820).all()
    assert moved.reflectivity[:, AT_820] == pytest.approx(0.15, rel=0.04)
    share = (820 - gather.levels["depth"]) / (1640 - gather.levels["depth"])
    assert moved.y[:, AT_820] == pytest.approx(300 * share, abs=1)
    assert moved.x[:, AT_820] == pytest.approx(gather.levels["receiver_x"] * (1 - share), abs=1)


def test_a_multiple_is_in_the_inside_corridor_alone():
    gather = deconvolved(reflectors={820.0: 0.15})
    shallow = gather.levels["depth"] < 450  # an event that never reaches the first breaks
    gather.samples[shallow] += deconvolved(reflectors={700.0: 0.1}).samples[shallow]
    stacks, at_700 = corridor_stacks([to_two_way(gather, EARTH, TWO_WAY)], 0.1, 35), round(2 * 700 / VP / DT)
    assert stacks.loc[AT_820, ["outside", "inside"]].tolist() == pytest.approx([0.15, 0.15], rel=0.05)
    assert abs(stacks.outside[at_700]) < 0.005 < 0.03 < stacks.inside[at_700]
    assert stacks.outside[:100].isna().all()


def test_the_image_has_the_reflector_at_its_depth_and_the_change_on_its_side():
    baseline, monitor = image_of(lambda _: 0.15), image_of(lambda bearing: 0.1 if bearing == 90 else 0.15)
    window = slice(AT_820 - 8, AT_820 + 9)
    assert baseline.fold[:, AT_820].sum() == 8 * 31
    assert horizon_map(baseline, EARTH, window).peak_depth.to_numpy() == pytest.approx(820, abs=2)
    assert 2.0 * in_depth(baseline, EARTH, 2.0).sum(axis=0).argmax() == 820

    changes = on_grid(change_map(baseline, monitor, window), BINS, 20).set_index(["x", "y"])
    assert changes.nrms[200, 0] == pytest.approx(0.4, abs=0.01)
    assert changes.nrms[-200, 0] == 0
    assert (380, 380) not in changes.index
    east = BINS.index(np.array(200.0), np.array(0.0))
    assert image_difference(baseline, monitor).amplitude[east, AT_820] == pytest.approx(-0.05, rel=0.05)


def test_the_logs_find_the_top_of_beds_whose_base_reflects_more():
    depth = np.arange(600, 900, 0.25)
    density = 2000 * np.select([depth < 820, depth < 835], [1, 0.95 / 1.05], 0.95 / 1.05 * 1.2 / 0.8)
    logs = pd.DataFrame({"depth": depth, "vp": VP, "density": density})
    waveform = expected_reflection(logs, EARTH.curve, 820, (8, 15, 50, 70), DT)
    assert expected_reflection(logs, EARTH.curve, 950, (8, 15, 50, 70), DT) is None

    deeper = deconvolved(300, reflectors={826.0: -0.05, 841.0: 0.2})
    image = stack_image([contribution(to_two_way(deeper, EARTH, TWO_WAY), BINS, 40)], BINS, DT, len(TWO_WAY), 0)
    horizon = horizon_map(image, EARTH, slice(AT_820 - 5, AT_820 + 15))
    assert horizon.peak_depth.min() > 835
    assert top_depths(image, EARTH, horizon.index, 820, waveform) == pytest.approx(826, abs=1)
    found = shot_velocity(
        deconvolved(300, reflectors={820.0: -0.05, 835.0: 0.2}), MODEL, Reflector(820, 0.015, waveform)
    )
    assert found["velocity"] == pytest.approx(VP, rel=0.001)


def flat_image(times, scale=1.0):
    bins = Bins.of_grid(Grid.covering([0, 40], [0, 40], 20))
    arrivals, strengths = np.random.default_rng(0).uniform([0.05, -1], [0.75, 1], (80, 2)).T
    amplitude = np.tile(scale * (ricker(times[:, None] - arrivals, 30) @ strengths), (bins.size, 1))
    return Image(bins, DT, amplitude.astype(np.float32), np.ones(amplitude.shape, np.int32))


def test_time_shift_of_a_fraction_of_a_sample():
    changes = change_map(flat_image(TWO_WAY), flat_image(TWO_WAY - 0.0007), slice(180, 210))
    assert changes.time_shift.to_numpy() == pytest.approx(0.0007, rel=0.1)


def test_calibration_takes_the_volume_s_times_and_amplitudes():
    volume = flat_image(TWO_WAY, 900 * (1 + TWO_WAY)).amplitude
    image = flat_image(TWO_WAY - 0.012 - 0.008 * TWO_WAY, -1.0)
    calibrated = calibrate(image, volume, 0.06, 0.15).apply(image).amplitude
    assert np.linalg.norm(calibrated - volume) < 0.15 * np.linalg.norm(volume)


def test_a_volume_s_rotated_bins_keep_their_numbers():
    inline, crossline = (numbers.ravel() for numbers in np.mgrid[100:120:2, 7:12])
    x, y = 6e5 + 10 * inline + 15 * crossline, 5e6 - 7.5 * inline + 20 * crossline
    bins = Bins.of_volume(inline, crossline, x, y)
    assert bins.spacing == pytest.approx((25, 25))
    assert bins.index(x + 5, y - 5).tolist() == list(range(50))
    part = bins.around(x[[6, 13]], y[[6, 13]])
    assert (part.inlines, part.crosslines) == (range(102, 106, 2), range(8, 11))
    assert Bins.from_array(part.to_array()) == part
    with pytest.raises(NotPossible, match="no volume"):
        Bins.of_volume(inline[:5], crossline[:5], x[:5], y[:5])


def test_a_crooked_walkaway_has_one_inline_and_a_narrow_map():
    along, across = np.linspace(-500, 500, 51), np.random.default_rng(0).normal(0, 15, 51)
    x, y = 0.6 * along + 0.8 * across, 0.8 * along - 0.6 * across
    assert lie_along_a_line(x, y)
    assert not lie_along_a_line(x, np.roll(y, 20))
    bins = Bins.along_line(x, y, 20)
    assert np.abs(bins.index(x, y) - np.arange(51)).max() <= 1
    cells = on_grid(pd.DataFrame({"value": np.arange(bins.size)}), bins, 20)
    assert np.abs(0.8 * cells.x - 0.6 * cells.y).max() < 25
    assert cells.value.nunique() > 45


def test_stacking_velocity_is_measured_and_not_taken_from_the_model():
    wrong = replace(MODEL, vp=MODEL.vp * 1.01)
    shots = pd.DataFrame(
        [shot_velocity(deconvolved(400, bearing=b), wrong, Reflector(820, 0.015)) for b in (0, 90, 180)]
    )
    # The static that the wrong model implies is 1 % of the direct time, and stays in the picks.
    assert shots.velocity.to_numpy() == pytest.approx(VP * 1.005, rel=0.002)
    assert shots.model_velocity.to_numpy() == pytest.approx(VP * 1.01)
    assert shots[["x", "y"]].iloc[1].tolist() == pytest.approx([200, 0], abs=1e-6)
    assert velocity_map(shots, 20).anomaly.to_numpy() == pytest.approx(-0.005 * VP, abs=5)
    assert shot_velocity(deconvolved(400), MODEL, Reflector(320, 0.015)) is None

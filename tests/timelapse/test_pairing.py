import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from monitor.timelapse.pairing import pair_nearest


def test_shuffled_and_moved_shots_find_their_twins_and_missing_ones_stay_unpaired():
    rng = np.random.default_rng(0)
    plan = 598_400 + 40.0 * np.indices((6, 6)).reshape(2, -1).T
    fired = rng.permutation(36)[:30]
    rows, twins = pair_nearest(plan, plan[fired] + rng.normal(0, 3, (30, 2)), tolerance=50.0)
    assert rows.tolist() == sorted(fired)
    assert (fired[twins] == rows).all()


def test_levels_midway_between_the_baselines_all_pair_one_way():
    depths = 200 + 15.0 * np.arange(10)
    rows, twins = pair_nearest(depths, depths + 7.5, tolerance=7.5)
    assert rows.tolist() == twins.tolist() == list(range(10))


def test_a_dense_fibre_lends_only_its_nearest_channels():
    rows, twins = pair_nearest([10.2, 25.2], np.arange(40.0), tolerance=8.0)
    assert (rows.tolist(), twins.tolist()) == ([0, 1], [10, 25])


depths = st.lists(st.floats(0, 100), max_size=12)


@given(depths, depths)
def test_nothing_pairs_twice_or_beyond_the_tolerance(baseline, monitor):
    rows, twins = pair_nearest(baseline, monitor, tolerance=5.0)
    assert len(set(rows)) == len(set(twins)) == len(rows)
    assert (abs(np.array(baseline)[rows] - np.array(monitor)[twins]) <= 5).all()

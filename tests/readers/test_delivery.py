"""An ordinary delivery gives the same survey as a clean one; an ambiguous one gives its cause and cure."""

import numpy as np
import pandas as pd
import pytest
from pyproj import Transformer

from ingest.readers.units import FOOT, US_SURVEY_FOOT
from monitor.errors import InputError
from tests.readers.deliveries import (
    CODES,
    CRS,
    DT,
    SAMPLES,
    SOURCES,
    TRUTH,
    WAVES,
    WELL,
    assert_is_the_survey,
    clean_words,
    deliver,
    notes,
    text_file,
    write,
    write_seg2,
)

DEPTH = 100 * TRUTH["depth"]
NO_COORDINATES = dict.fromkeys((73, 77, 81, 85), 0)
SWEEP = np.sin(np.linspace(0, 12, 200) ** 2).astype(np.float32)


def changed(words, unit=1.0):
    frame = clean_words(unit)
    for byte, values in words.items():
        frame[byte] = values
    return frame


def one_file(tmp_path, words, rows=slice(None), name="a.sgy", **options):
    return write(tmp_path / name, changed(words).iloc[rows], WAVES[rows], **options)


def files_by(tmp_path, column, words, name):
    return [one_file(tmp_path, words, rows, name.format(key)) for key, rows in TRUTH.groupby(column).indices.items()]


def test_a_clean_file_needs_no_notes(tmp_path):
    delivery = deliver(write(tmp_path / "a.sgy"))
    assert_is_the_survey(delivery)
    assert delivery.notes == ()
    assert set(delivery.traces["source_elevation"]) == {WELL.elevation + 2}


def test_traces_come_in_any_order_and_copies_are_dropped(tmp_path):
    rows = np.random.default_rng(0).permutation([*range(len(WAVES)), 5, 5, 70])
    delivery = deliver(one_file(tmp_path, {}, rows))
    assert_is_the_survey(delivery)
    assert "3 duplicate traces" in notes(delivery)


def test_a_file_cut_off_between_two_traces_is_noticed(tmp_path):
    assert "may be cut off" in notes(deliver(one_file(tmp_path, {}, slice(-6))))
    with pytest.raises(InputError, match="108 of the 144 traces"):
        deliver(one_file(tmp_path, {}, slice(108), binary={3501: ("B", 2), 3513: ("Q", 144)}))


def test_two_different_traces_for_one_place_are_refused(tmp_path):
    with pytest.raises(InputError, match=r"record 101 has a second, different Z trace at 400\.5 m: trace 4"):
        deliver(one_file(tmp_path, {41: clean_words()[41].mask(TRUTH.index == 3, -8050)}))


def test_scalars_may_be_zero_or_change_from_trace_to_trace(tmp_path):
    words = clean_words()
    scalar = np.resize([-100, 0, -10, 1, -100], len(words))
    for byte in (73, 77, 81, 85):
        words[byte] *= np.maximum(-scalar, 1) / 100
    words[71], words[69] = scalar, np.resize([-100, -1000], len(words))
    words[[41, 45, 49]] = words[[41, 45, 49]].mul(words[69] / -100, axis=0)
    assert_is_the_survey(deliver(write(tmp_path / "a.sgy", words)), tolerance=0.3)


def test_feet_by_header_or_by_option(tmp_path):
    assert_is_the_survey(deliver(write(tmp_path / "a.sgy", clean_words(FOOT), binary={3255: 2})))
    assert_is_the_survey(deliver(write(tmp_path / "a.sgy", clean_words(US_SURVEY_FOOT), binary={3255: 2})))
    unmarked = write(tmp_path / "a.sgy", clean_words(FOOT))
    assert_is_the_survey(deliver(unmarked, units="ft"))
    with pytest.raises(InputError, match="--units ft"):
        deliver(unmarked)


def test_depths_in_feet_beside_coordinates_in_metres(tmp_path):
    words = changed(dict(clean_words()[[73, 77, 81, 85]]), FOOT)
    delivery = deliver(write(tmp_path / "a.sgy", words, binary={3255: 2}))
    assert_is_the_survey(delivery)
    assert "only as metres" in notes(delivery)


@pytest.mark.parametrize(
    ("word", "scalar", "delay"), [(40, 0, 0.04), (-125, -10, -0.0125), (4, 10, 0.04), (40, 37, 0.04)]
)
def test_the_delay_takes_its_scalar_if_that_is_one(word, scalar, delay, tmp_path):
    delivery = deliver(one_file(tmp_path, {109: word, 215: scalar}))
    assert set(delivery.traces["delay"]) == {delay}
    assert f"{delay * 1e3:g} ms" in notes(delivery)


def test_a_delay_past_the_limit_is_refused(tmp_path):
    with pytest.raises(InputError, match=r"delay .* past the limit"):
        deliver(one_file(tmp_path, {109: 30_000, 215: 1000}))


def test_an_unmarked_trace_with_no_position_is_auxiliary(tmp_path):
    words = pd.concat([pd.DataFrame([{9: 101, 29: 1}]), changed({29: 1})]).fillna(0)
    assert_is_the_survey(deliver(write(tmp_path / "a.sgy", words, [np.ones(SAMPLES), *WAVES])))


def test_the_interval_is_never_guessed(tmp_path):
    path = one_file(tmp_path, {117: 4000})
    with pytest.raises(InputError, match=r"binary header gives .* 2 ms, but the header of trace 1 gives 4 ms.*--dt"):
        deliver(path)
    assert_is_the_survey(deliver(path, dt=DT))
    with pytest.raises(InputError, match=r"2 ms is --dt 0\.002"):
        deliver(path, dt=2)
    with pytest.raises(InputError, match="does not state"):
        deliver(one_file(tmp_path, {117: 0}, binary={3217: 0}))
    with pytest.raises(InputError, match="separate surveys"):
        deliver(one_file(tmp_path, {}), one_file(tmp_path, {117: 1000}, name="b.sgy", binary={3217: 1000}))


@pytest.mark.parametrize("ground", [100 * WELL.elevation, 200, 0])
@pytest.mark.parametrize("sign", [1, -1])
def test_a_depth_in_the_elevation_word(sign, ground, tmp_path):
    delivery = deliver(one_file(tmp_path, {41: sign * DEPTH, 45: ground}))
    assert_is_the_survey(delivery)
    assert "byte 41) is taken for a depth" in notes(delivery)
    assert delivery.traces["source_elevation"].fillna(WELL.elevation).between(320, 322).all()


def test_true_elevations_without_source_elevations(tmp_path):
    delivery = deliver(one_file(tmp_path, {45: 0}))
    assert_is_the_survey(delivery)
    assert delivery.traces["source_elevation"].isna().all()


def test_an_elevation_word_that_nothing_explains_is_refused(tmp_path):
    path = write(tmp_path / "a.sgy", changed({41: -DEPTH, 45: 0}), np.ones_like(WAVES))
    with pytest.raises(InputError, match=r"720\.5 m, or a depth with a minus sign.*400\.5 m.*sign = -1"):
        deliver(path)


def test_a_forgotten_well_elevation_is_caught(tmp_path):
    with pytest.raises(InputError, match=r"elevation of 322 m, but the well's is 0 m in site\.toml"):
        deliver(write(tmp_path / "a.sgy"), well=WELL.model_copy(update={"elevation": 0.0}))


def test_a_depth_in_the_offset_word_is_pointed_out(tmp_path):
    path = one_file(tmp_path, {41: 0, 37: 10 * TRUTH["depth"]})
    with pytest.raises(InputError, match=r"Byte 37 runs from 4005 to 8405.*depth = \{byte = 37\}"):
        deliver(path)
    assert_is_the_survey(deliver(path, layout=text_file(tmp_path / "l.toml", "depth = {byte = 37, scale = 0.1}")))


@pytest.mark.parametrize("byte", [45, 49])
def test_a_depth_in_a_word_of_the_source_is_not_the_source_s_too(byte, tmp_path):
    path = one_file(tmp_path, {41: 100 * WELL.elevation, byte: DEPTH})
    with pytest.raises(InputError, match=rf"is 320, so the depths are unknown\. Byte {byte} runs from 400\.5"):
        deliver(path)
    delivery = deliver(path, layout=text_file(tmp_path / "l.toml", f"depth = {{byte = {byte}}}"))
    assert_is_the_survey(delivery)
    assert delivery.traces["source_elevation" if byte == 45 else "source_depth"].isna().all()


@pytest.mark.parametrize(
    ("words", "field", "values"),
    [
        ({49: DEPTH}, "source_depth", set()),
        ({45: 32200 * (TRUTH["shot"] != 103)}, "source_elevation", {322}),
        ({81: clean_words()[73], 85: clean_words()[77]}, "receiver_x", set()),
    ],
)
def test_words_that_cannot_mean_what_the_standard_says_are_not_used(words, field, values, tmp_path):
    delivery = deliver(one_file(tmp_path, words))
    assert_is_the_survey(delivery)
    assert set(delivery.traces[field].dropna()) == values
    assert len(delivery.notes) == 1


def test_what_may_shift_depths_or_times_is_noted(tmp_path):
    low = WELL.model_copy(update={"elevation": 30.0})
    assert "30 m higher" in notes(deliver(one_file(tmp_path, {41: -DEPTH, 45: 0}), well=low))
    assert "Byte 107 (lag time B) holds up to 40 ms" in notes(deliver(one_file(tmp_path, {107: 40 << 16})))


def test_feet_that_only_the_text_header_names(tmp_path):
    path = write(tmp_path / "a.sgy", clean_words(FOOT), binary={3255: 0}, text="C 1 DEPTHS IN FEET")
    with pytest.raises(InputError, match=r"C 1 DEPTHS IN FEET.*--units ft"):
        deliver(path)
    assert_is_the_survey(deliver(path, units="ft"))
    assert "speaks of feet" in notes(deliver(write(tmp_path / "a.sgy", text="C 1 KB 1050 FT")))


def test_padding_after_the_last_trace(tmp_path):
    assert_is_the_survey(deliver(write(tmp_path / "a.sgy", after=bytes(496))))


def test_a_tape_label_before_the_text_header(tmp_path):
    path = write(tmp_path / "a.sgy")
    path.write_bytes(b"   1SY1.0RECORD".ljust(128) + path.read_bytes())
    assert_is_the_survey(deliver(path))


def test_channels_above_the_well_are_left_out_once_the_word_is_named(tmp_path):
    words = pd.concat([clean_words(), changed({41: 36000})[:3]])
    path = write(tmp_path / "a.sgy", words, [*WAVES, *2 * WAVES[:3]])
    with pytest.raises(InputError, match="channels do lie above the well"):
        deliver(path)
    assert_is_the_survey(deliver(path, layout=text_file(tmp_path / "l.toml", "receiver_elevation = {byte = 41}")))


@pytest.mark.parametrize(
    ("words", "extra"), [({29: 1}, {41: 0}), ({}, {41: 32000, 81: clean_words()[73], 85: clean_words()[77]})]
)
def test_a_reference_geophone_is_no_level_of_the_well(words, extra, tmp_path):
    deep = clean_words()[41] - 30000
    headers = pd.concat([changed(words | {41: deep}), changed(words | extra)[:1]])
    layout = text_file(tmp_path / "l.toml", "receiver_elevation = {byte = 41}")
    delivery = deliver(write(tmp_path / "a.sgy", headers, [*WAVES, 2 * WAVES[0]]), layout=layout)
    assert list(delivery.traces.index) == list(TRUTH.index)


def test_trace_codes_that_count_the_components(tmp_path):
    path = one_file(tmp_path, {29: np.resize([1, 2, 3], len(TRUTH))})
    with pytest.raises(InputError, match="count the components"):
        deliver(path)
    for layout in ('component_codes = {1 = "Z", 2 = "H1", 3 = "H2"}', 'component_order = ["Z", "H1", "H2"]'):
        assert_is_the_survey(deliver(path, layout=text_file(tmp_path / "l.toml", layout)))


def test_a_record_number_for_each_trace(tmp_path):
    marked = deliver(one_file(tmp_path, {9: TRUTH.index + 1})).traces
    assert list(marked["shot"]) == list(TRUTH.index // 3 * 3 + 1)
    path = one_file(tmp_path, {9: TRUTH.index + 1, 29: 1})
    with pytest.raises(InputError, match="components or repeats"):
        deliver(path)
    layout = text_file(tmp_path / "l.toml", 'component_order = ["Z", "H1", "H2"]')
    pd.testing.assert_frame_equal(deliver(path, layout=layout).traces, marked, check_dtype=False)


def test_a_layout_moves_any_field(tmp_path):
    words = changed({9: 0, 29: 0, 41: 0, 181: TRUTH["shot"], 185: -DEPTH, 189: np.resize([1, 2, 3], len(DEPTH))})
    words[[73, 77, 81, 85]] -= 100 * np.array([WELL.x, WELL.y] * 2)
    layout = """origin = "well"\nshot = {byte = 181}\ncomponent = {byte = 189}
        component_codes = {1 = "Z", 2 = "H1", 3 = "H2"}\n[depth]\nbyte = 185\nscalar = 69\nsign = -1"""
    assert_is_the_survey(deliver(write(tmp_path / "a.sgy", words), layout=text_file(tmp_path / "l.toml", layout)))


@pytest.mark.parametrize(
    ("layout", "cause"),
    [
        ("dept = {byte = 37}", "Did you mean 'depth'"),
        ("md = {byte = 239}", "reaches byte"),
        ("md = {byte = 0}", "byte = 0"),
    ],
)
def test_a_mistake_in_a_layout(layout, cause, tmp_path):
    with pytest.raises(InputError, match=cause):
        deliver(write(tmp_path / "a.sgy"), layout=text_file(tmp_path / "l.toml", layout))


@pytest.mark.parametrize("order", [(0, 1, 2), (1, 2, 0)])
def test_unmarked_components_are_told_by_their_order_and_the_direct_wave(order, tmp_path):
    delivery = deliver(one_file(tmp_path, {29: 1}, np.arange(len(WAVES)).reshape(-1, 3)[:, order].ravel()))
    assert_is_the_survey(delivery)
    assert "assumed" in notes(delivery)


def test_unmarked_components_in_blocks_and_by_layout(tmp_path):
    rows = np.arange(len(WAVES)).reshape(-1, 3)[:, ::-1].T.ravel()
    layout = text_file(tmp_path / "l.toml", 'component_order = ["H2", "H1", "Z"]')
    assert_is_the_survey(deliver(one_file(tmp_path, {29: 1}, rows), layout=layout))


@pytest.mark.parametrize("rows", [np.random.default_rng(0).permutation(len(WAVES)), np.arange(1, len(WAVES))])
def test_unmarked_components_in_no_clear_order_are_refused(rows, tmp_path):
    with pytest.raises(InputError, match="component_order"):
        deliver(one_file(tmp_path, {29: 1}, rows))


@pytest.mark.parametrize(("text", "component"), [("", "Z"), ("C 1 iDAS, GAUGE LENGTH 10 M", "DAS")])
def test_one_unmarked_component(text, component, tmp_path):
    delivery = deliver(one_file(tmp_path, {29: 1}, slice(None, None, 3), text=text))
    assert set(delivery.traces["component"]) == {component}
    assert "component_order" in notes(delivery)


def test_a_file_per_shot(tmp_path):
    assert_is_the_survey(deliver(*files_by(tmp_path, "shot", {}, "{}.sgy")[::-1]))
    assert_is_the_survey(deliver(*files_by(tmp_path, "shot", {9: 1}, "line7_shot{}.sgy")))
    assert_is_the_survey(deliver(*files_by(tmp_path, "shot", {9: 1}, "{}_v2.sgy")), shots=False)


def test_records_without_numbers_are_told_by_their_sources(tmp_path):
    assert_is_the_survey(deliver(one_file(tmp_path, {9: 0, 17: TRUTH["shot"]})))
    assert_is_the_survey(deliver(one_file(tmp_path, {9: 0})), shots=False)


def test_repeats_in_files_of_their_own_are_kept_apart(tmp_path):
    words = clean_words()[:36]
    delivery = deliver(
        *(write(tmp_path / f"{name}.sgy", words, WAVES[:36] * gain) for name, gain in (("a", 1), ("b", 2)))
    )
    assert list(delivery.traces["shot"]) == [1] * 36 + [2] * 36


def test_a_record_may_run_on_into_the_next_file(tmp_path):
    assert_is_the_survey(deliver(one_file(tmp_path, {}, slice(50)), one_file(tmp_path, {}, slice(50, None), "b.sgy")))


def test_a_file_per_component(tmp_path):
    assert_is_the_survey(deliver(*files_by(tmp_path, "component", {}, "part{}.sgy")))
    assert_is_the_survey(deliver(*files_by(tmp_path, "component", {29: 1}, "survey_{}.sgy")))
    nameless = files_by(tmp_path, "component", {29: 1}, "part{}.sgy")
    with pytest.raises(InputError, match="components or repeats"):
        deliver(*nameless)
    assert_is_the_survey(
        deliver(*nameless, layout=text_file(tmp_path / "l.toml", 'component_order = ["H1", "H2", "Z"]'))
    )


def test_offsets_stand_in_for_coordinates(tmp_path):
    delivery = deliver(one_file(tmp_path, NO_COORDINATES))
    assert_is_the_survey(delivery, coordinates=False)
    assert delivery.traces[["source_x", "receiver_x"]].isna().all(axis=None)


@pytest.mark.parametrize(
    "words", [{73: 100 * WELL.x, 77: 100 * WELL.y}, NO_COORDINATES | {37: np.hypot(TRUTH["offset"], TRUTH["depth"])}]
)
def test_offsets_beside_the_wellhead_s_coordinates_or_along_the_ray(words, tmp_path):
    np.testing.assert_allclose(deliver(one_file(tmp_path, words)).traces["offset"], TRUTH["offset"], atol=2)


def test_longitudes_and_latitudes_are_projected(tmp_path):
    to_degrees = Transformer.from_crs(CRS, "EPSG:4326", always_xy=True).transform
    angles = (*to_degrees(TRUTH["source_x"], TRUTH["source_y"]), *to_degrees(WELL.x, WELL.y))
    words = {byte: 3600e3 * angle for byte, angle in zip((73, 77, 81, 85), angles, strict=True)}
    assert_is_the_survey(deliver(one_file(tmp_path, words | {71: -1000, 89: 2})), tolerance=0.05)


@pytest.mark.parametrize(
    ("words", "cure"),
    [
        ({71: -10}, r"times 0\.1"),
        ({73: clean_words()[77], 77: clean_words()[73]}, "exchanged"),
        ({73: 100 * (TRUTH["source_x"] - WELL.x), 77: 100 * (TRUTH["source_y"] - WELL.y)}, 'origin = "well"'),
        ({73: clean_words()[73] + 3e7}, "in EPSG:32631"),
        ({73: clean_words()[73] + 9e5}, "too far for a VSP"),
        ({73: clean_words()[73].where(TRUTH["shot"] != 103, 0)}, "trace 73 .*Others are near"),
        ({81: 100 * (WELL.x + 200)}, "another datum"),
        ({73: 100 * WELL.x, 77: 100 * WELL.y, 81: clean_words()[73], 85: clean_words()[77]}, "were the sources'"),
    ],
)
def test_coordinates_that_are_not_at_the_well(words, cure, tmp_path):
    with pytest.raises(InputError, match=cure):
        deliver(one_file(tmp_path, words))


def test_a_well_outside_the_region_of_the_crs_is_noted(tmp_path):
    exchanged = WELL.model_copy(update={"x": WELL.y, "y": WELL.x})
    assert "outside the region" in notes(deliver(one_file(tmp_path, NO_COORDINATES), well=exchanged))


def with_auxiliaries(tmp_path, shots, **options):
    extra = pd.DataFrame([{9: shot, 29: code, 117: 2000} for shot in shots for code in (4, 6, 9)])
    samples = [np.pad(SWEEP, (0, SAMPLES - len(SWEEP)))] * len(extra)
    return write(tmp_path / "a.sgy", pd.concat([extra, clean_words()]).fillna(0), [*samples, *WAVES], **options)


def pilots(delivery):
    traces = delivery.traces[delivery.traces["component"] == "PILOT"]
    np.testing.assert_array_equal(delivery.read(traces.index.to_numpy())[:, :200], [SWEEP] * len(traces))
    return sorted(traces["shot"])


def test_auxiliary_traces_go_with_their_records(tmp_path):
    delivery = deliver(with_auxiliaries(tmp_path, SOURCES))
    assert_is_the_survey(delivery)
    assert pilots(delivery) == list(SOURCES)
    assert (delivery.traces["component"] == "MONITOR").sum() == len(SOURCES)
    assert delivery.traces.groupby("shot")["source_x"].nunique(dropna=False).max() == 1
    assert "4 traces marked" in notes(delivery)


def test_one_pilot_serves_every_record(tmp_path):
    assert pilots(deliver(with_auxiliaries(tmp_path, [0]))) == list(SOURCES)
    np.save(sweep := tmp_path / "sweep.npy", SWEEP)
    delivery = deliver(write(tmp_path / "a.sgy"), pilot=sweep)
    assert_is_the_survey(delivery)
    assert pilots(delivery) == list(SOURCES)
    assert sweep in delivery.files


def test_correlated_records_take_no_pilot(tmp_path):
    assert "PILOT" not in set(deliver(with_auxiliaries(tmp_path, SOURCES, binary={3249: 2})).traces["component"])
    np.save(sweep := tmp_path / "sweep.npy", np.tile(SWEEP, 3))
    with pytest.raises(InputError, match="correlated already"):
        deliver(write(tmp_path / "a.sgy"), pilot=sweep)


def test_a_table_overrides_the_headers_and_leaves_out_traces_without_a_depth(tmp_path):
    rubbish = changed({9: 7, 29: 77, 41: 5, 45: 9e7, 49: -3, 73: 12, 81: 55})
    path = write(tmp_path / "a.sgy", pd.concat([rubbish, rubbish[:1]]), [*WAVES, WAVES[0] * 2])
    pd.concat([TRUTH, pd.DataFrame({"shot": [1], "source_x": 0, "source_y": 0})]).to_csv(
        table := tmp_path / "g.csv", index=False
    )
    delivery = deliver(path, geometry=table)
    assert_is_the_survey(delivery)
    assert len(delivery.traces) == len(TRUTH)
    assert delivery.traces[["source_elevation", "receiver_x"]].isna().all(axis=None)


def test_a_table_is_in_metres_unless_it_or_the_option_says_feet(tmp_path):
    path, table = write(tmp_path / "a.sgy", clean_words(FOOT), binary={3255: 2}), tmp_path / "g.csv"
    metres = TRUTH[["shot", "component", "depth", "offset"]]
    feet = metres.assign(depth=TRUTH["depth"] / FOOT, offset=TRUTH["offset"] / FOOT)
    for rows, header, units in (
        (metres, True, None),
        (feet, True, "ft"),
        (feet, ["FFID", "Comp", "TVD (ft)", "offset_ft"], None),
    ):
        rows.to_csv(table, index=False, header=header)
        assert_is_the_survey(deliver(path, geometry=table, units=units), coordinates=False)
    text_file(table, "All lengths in feet\n" + feet.to_csv(index=False))
    assert_is_the_survey(deliver(path, geometry=table), coordinates=False)


def test_an_empty_row_may_stand_for_an_unwanted_trace(tmp_path):
    np.save(path := tmp_path / "a.npy", [WAVES[0] * 2, *WAVES])
    TRUTH.reindex(range(-1, len(TRUTH) + 2)).to_csv(table := tmp_path / "g.csv", index=False)
    assert_is_the_survey(deliver(path, geometry=table, dt=DT))


@pytest.mark.parametrize(
    ("rows", "cause"),
    [
        (TRUTH[1:], "143 rows for 144 traces"),
        (TRUTH.assign(delay=20), "line 2: delay 20 has no unit"),
        (TRUTH.assign(shot=1), "several source positions"),
        (TRUTH.assign(component="Q"), "line 2: component 'Q'"),
        (TRUTH.assign(depth=-TRUTH["depth"]), "sign"),
        (TRUTH.assign(shot=TRUTH["shot"] + 0.5), "whole number"),
        (TRUTH.drop(columns="source_y"), "only one of"),
        (TRUTH.assign(offset=np.nan)[["shot", "depth", "offset"]], "where the source is"),
    ],
)
def test_a_mistake_in_a_table(rows, cause, tmp_path):
    rows.to_csv(table := tmp_path / "g.csv", index=False)
    with pytest.raises(InputError, match=cause):
        deliver(write(tmp_path / "a.sgy"), geometry=table)


def test_files_in_a_shell_s_order_are_not_given_the_rows_of_others(tmp_path):
    shots = TRUTH["shot"] - 93  # 8 to 11
    files = [one_file(tmp_path, {9: shots}, rows, f"{shot}.sgy") for shot, rows in shots.groupby(shots).indices.items()]
    TRUTH.assign(shot=shots).to_csv(table := tmp_path / "g.csv", index=False)
    assert deliver(*files, geometry=table).notes == ()
    with pytest.raises(InputError, match=r"order given: 10\.sgy, 11\.sgy, 8\.sgy"):
        deliver(*sorted(files), geometry=table)


def test_a_table_may_have_a_row_per_shot(tmp_path):
    TRUTH[["shot", "source_x", "source_y"]].drop_duplicates()[::-1].to_csv(table := tmp_path / "g.csv", index=False)
    assert_is_the_survey(deliver(one_file(tmp_path, NO_COORDINATES | {37: 0}), geometry=table))


def sps_line(revision, point, east, north):
    station = f"{7:10.2f}{point:10.2f}  1E1    " if revision else f"{'L7':16}{point:8}1E1    "
    return f"S{station}{6.5:4.1f}".ljust(46) + f"{WELL.x + east:9.1f}{WELL.y + north:10.1f}{WELL.elevation:6.1f}"


@pytest.mark.parametrize("revision", [0, 1])
def test_sps_points_are_matched_by_source_point_or_by_relation(revision, tmp_path):
    lines = [sps_line(revision, shot + 5000, *place) for shot, place in SOURCES.items()]
    sps = text_file(tmp_path / "shots.sps", "\n".join(["H00 SPS format version number", *lines]))
    delivery = deliver(one_file(tmp_path, NO_COORDINATES | {17: TRUTH["shot"] + 5000}), geometry=sps)
    assert_is_the_survey(delivery, tolerance=0.06)
    assert set(delivery.traces["source_depth"]) == {6.5}

    path = one_file(tmp_path, NO_COORDINATES)
    with pytest.raises(InputError, match=r"relation \(\.xps\)"):
        deliver(path, geometry=sps)
    relations = [
        f"XTAPE01{shot:8}11{7:10.2f}{shot + 5000:10.2f}1" if revision else f"XTAPE01{shot:4}11{'L7':16}{shot + 5000:8}1"
        for shot in SOURCES
    ]
    text_file(tmp_path / "shots.xps", "\n".join(relations))
    assert_is_the_survey(deliver(path, geometry=sps), tolerance=0.06)


def test_sps_with_its_numbers_set_to_the_left(tmp_path):
    lines = [f"S{7:<10}{shot:<10}" + sps_line(1, shot, *place)[21:] for shot, place in SOURCES.items()]
    sps = text_file(tmp_path / "shots.sps", "\n".join(["H12 Geodetic datum", "H00 SPS format SPS V2.1", *lines]))
    assert_is_the_survey(deliver(one_file(tmp_path, NO_COORDINATES), geometry=sps), tolerance=0.06)


def test_seg2_files_with_their_own_locations(tmp_path):
    def strings(row):
        return {
            "SAMPLE_INTERVAL": DT,
            "SHOT_SEQUENCE_NUMBER": "N/A",
            "REGISTRATION_DIRECTION": dict(zip(CODES, "ZXY", strict=True))[row.component],
            "SOURCE_LOCATION": f"{row.source_x} {row.source_y} {WELL.elevation}",
            "RECEIVER_LOCATION": f"{WELL.x} {WELL.y} {WELL.elevation - row.depth}",
        }

    shots = TRUTH.groupby("shot")
    files = [write_seg2(tmp_path / f"{n}.dat", WAVES[rows.index], map(strings, rows.itertuples())) for n, rows in shots]
    assert_is_the_survey(deliver(*files))
    layout = text_file(tmp_path / "l.toml", "depth = {byte = 41, sign = -1}")
    assert deliver(*files, layout=layout).traces["depth"].min() == 400.5 - WELL.elevation

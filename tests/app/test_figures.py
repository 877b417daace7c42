import numpy as np
import pandas as pd
import pytest

import monitor
from app import comparing, findings, palette
from app.figures import maps
from app.figures.canvas import Canvas
from app.quantities import QUANTITIES, compared, scales
from app.wavefields import load_stage, section, traces_behind
from tests.app.pages import snapshot_of


@pytest.fixture(scope="module")
def site(demo_site):
    return snapshot_of(demo_site)


def test_unlit_unresolved_and_unchanged_cells_look_different():
    lit = pd.DataFrame(
        {"x": [0.0, 20, 60], "y": 0.0, "value": [0.0, 30, 10], "sd": 1.0, "resolved": [True, False, True]}
    )
    canvas = Canvas(height=100)
    maps.draw_cells(canvas, 0, lit, 20.0, canvas.colour_axis(palette.CO2, 0, 50, ""), "%")
    figure = canvas.figure()
    colours, hatched = figure.data[:2]
    np.testing.assert_array_equal(colours.z, [[0, np.nan, np.nan, 10]])
    assert (np.nanmin(hatched.x), np.nanmax(hatched.x), hatched.fillpattern.shape) == (10, 30, "/")
    assert figure.layout.plot_bgcolor != figure.layout.coloraxis.colorscale[0][1] == "#ffffff"


@pytest.mark.parametrize("name", QUANTITIES)
def test_every_quantity_is_mapped_for_two_surveys_and_their_difference(site, name):
    quantity = QUANTITIES[name].by("landro") if QUANTITIES[name].source.product == "estimates" else QUANTITIES[name]
    figure = maps.comparison(site, quantity, *site.surveys[::2])
    drawn = [trace for trace in figure.data if trace.type == "heatmap"]
    assert [trace.xaxis for trace in drawn] == ["x", "x2", "x3"]
    assert np.isfinite(drawn[1].z).any()
    assert figure.layout[drawn[2].coloraxis].cmin == -figure.layout[drawn[2].coloraxis].cmax < 0


def test_the_three_maps_have_equal_axes_and_zoom_together_on_a_scale_for_all_surveys(site):
    baseline, first, second = site.surveys
    quantity = QUANTITIES["ds"].by("joint")
    early, late = (maps.comparison(site, quantity, *pair).layout for pair in ((baseline, first), (first, second)))
    assert (late.xaxis2.matches, late.yaxis3.matches, late.yaxis.scaleanchor) == ("x", "y", "x")
    assert (early.coloraxis.cmax, early.coloraxis2.cmax) == (late.coloraxis.cmax, late.coloraxis2.cmax)
    assert 30 < scales(site, quantity, site.well_of(first))[0].high < 80


def test_the_difference_of_an_attribute_is_the_fitted_one_and_that_of_an_estimate_a_subtraction(site):
    baseline, first, second = site.surveys
    with monitor.open_site(site.site.folder) as stored:
        fitted = stored.table("differences", "monitor2")["d_intercept"]
        early, late = (
            stored.table("estimates", s.name).query("method == 'landro'").set_index(["x", "y"]) for s in (first, second)
        )
    np.testing.assert_allclose(compared(site, QUANTITIES["intercept"], baseline, second)[2]["value"], fitted)
    shown = compared(site, QUANTITIES["dp"].by("landro"), first, second)[2].set_index(["x", "y"])["value"]
    np.testing.assert_allclose(shown.sort_index(), (late["dp"] - early["dp"]).dropna().sort_index())


def test_the_recorded_gather_is_as_in_the_file_and_flattening_aligns_the_direct_wave(site):
    survey = site.surveys[0]
    with monitor.open_site(site.site.folder) as stored:
        samples, headers = next(stored.waveforms("traces", survey.name))
    gather = load_stage(site, survey, headers["shot"].iloc[0], "traces")
    np.testing.assert_array_equal(
        gather.samples.reshape(-1, survey.sample_count), samples[headers["shot"] == gather.number]
    )
    flat = section(site, survey, load_stage(site, survey, gather.number, "downgoing"), "P", "Flattened")
    peaks = flat.times[flat.samples.argmax(axis=1)]
    assert 0 < np.median(peaks) < 0.03
    assert np.percentile(np.abs(peaks - np.median(peaks)), 75) < 0.005


def test_the_traces_behind_a_cell_are_from_shots_beyond_it(site):
    survey, well = site.surveys[-1], site.settings.wells[0]
    shots = traces_behind(site, survey, (well.x + 200, well.y))["Shot"]
    sources = site.table("geometry", survey).drop_duplicates("gather").set_index("gather").loc[shots]
    assert len(sources) > 0
    assert (sources["source_x"] - well.x > 2 * 170).all()  # a ray reflects nearer to the well than halfway
    assert (np.abs(sources["source_y"] - well.y) < 0.2 * (sources["source_x"] - well.x)).all()


@pytest.mark.parametrize(
    ("product", "change", "tone", "words"),
    [
        ("plume", {"beyond_lit_area": True}, "warning", "there may be more"),
        ("plume", {"outside_permit": 12_000.0}, "alert", "1.20 ha of the plume lies outside"),
        ("plume", {"mass_agrees": False, "mass": 10.0}, "warning", "is less than"),
        ("plume_gauges", {"agrees": False}, "warning", "disagrees with gauge INJ-1"),
        ("containment", {"verdict": "changed", "summary": "A change at 740 m."}, "alert", "A change at 740 m."),
    ],
)
def test_what_is_amiss_comes_first(site, monkeypatch, product, change, tone, words):
    stored = site.table
    monkeypatch.setattr(
        site,
        "table",
        lambda name, *given, **rows: stored(name, *given, **rows).assign(**change if name == product else {}),
    )
    first = findings.attention(site, site.surveys[-1])[0]
    assert first.tone == tone
    assert words in first.text


def test_versions_are_compared_place_by_place_whatever_the_order_of_their_rows():
    first = pd.DataFrame({"x": [0.0, 20, 40], "y": 0.0, "ds": [0.1, 0.2, 0.3]})
    second = pd.DataFrame({"x": [40.0, 20, 60], "y": 0.0, "ds": [0.3, 0.25, 0.9]})
    changed = comparing.changed_values(comparing.paired_rows(first, second)).set_index("Column").loc["ds"]
    assert (changed["Rows changed"], changed["Largest change"]) == (1, pytest.approx(0.05))

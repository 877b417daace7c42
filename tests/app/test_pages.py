import datetime

import pandas as pd
import pytest

import monitor
from app import findings
from app.wavefields import SPANS, STAGES, TIME_AXES
from monitor.store.edits import add_edits
from tests.app.pages import HOSTILE, VIEWS, figures_of, html_of, labelled, open_page, rerun, snapshot_of, text_of
from tests.commands import vspmon

WITHOUT_FIGURES = [("add", {}), ("surveys", {"survey_tab": "Edits"}), ("history", {"history_tab": "Review"})]
SITE = 'name = "Empty"\n[[wells]]\nname = "A"\nx = 0\ny = 0\n'


def append(site, text):
    with (site / "site.toml").open("a") as file:
        file.write(f"\n{text}\n")


@pytest.mark.parametrize(("path", "choices"), VIEWS, ids=str)
def test_the_demo_fills_every_view(demo_site, path, choices):
    page = open_page(demo_site, path, **choices)
    assert bool(figures_of(page)) == ((path, choices) not in WITHOUT_FIGURES)
    assert (path, choices) in WITHOUT_FIGURES or 'class="vsp-notice"' not in html_of(page), text_of(page)


def test_safod_shows_what_it_has_and_says_why_not_the_rest(safod_site):
    shown = {(path, *choices.values()): open_page(safod_site, path, **choices) for path, choices in VIEWS}
    for view in [("overview",), ("maps",), ("cross-plot",), ("history", "Query")]:
        assert "no [reservoir] section" in text_of(shown[view])
    for view in [("surveys", "Gathers"), ("surveys", "Repeatability"), ("well", "Velocities"), ("well", "Q")]:
        assert figures_of(shown[view])
    assert "needs three components" in text_of(shown["surveys", "Hodograms"])
    assert "`logs`" in text_of(shown["well", "Scattering"])


def test_an_empty_site_says_how_to_begin_and_stays_empty(tmp_path):
    (tmp_path / "site.toml").write_text(SITE)
    for path in ("overview", "maps", "cross-plot", "surveys", "well", "history"):
        assert "No survey of A has been added yet" in text_of(open_page(tmp_path, path))
    assert "Choose the files" in text_of(open_page(tmp_path, "add"))
    assert [path.name for path in tmp_path.iterdir()] == ["site.toml"]


def test_a_broken_site_file_is_explained_until_it_is_mended(tmp_path):
    (tmp_path / "site.toml").write_text(SITE + "elevaton = 3\n")
    page = open_page(tmp_path, "overview")
    assert "Did you mean 'elevation'?" in text_of(page)
    (tmp_path / "site.toml").write_text(SITE)
    assert "No survey of A" in text_of(rerun(page))


def test_a_lone_survey_before_and_after_its_run(small_site):
    vspmon("add", small_site / "simulated/baseline.sgy", "--name", HOSTILE, "--date", "2021-05-10", site=small_site)
    for path in ("cross-plot", "surveys", "well", "history"):
        assert "It needs a run" in text_of(open_page(small_site, path))
    for path in ("overview", "maps"):
        assert "Add a second survey" in text_of(open_page(small_site, path))

    vspmon("run", "--workers", 1, site=small_site)
    pages = [open_page(small_site, path, **choices) for path, choices in VIEWS]
    assert "Add a second survey" in text_of(pages[0])
    assert HOSTILE in text_of(pages[0])
    for page in pages:
        labels = [(f["layout"], [(t.get("name"), t.get("text")) for t in f["data"]]) for f in figures_of(page)]
        assert "<b>bold" not in html_of(page) + str(labels)
        assert not page.markdown


def test_each_well_has_its_own_pages(own_demo_site):
    append(own_demo_site, '[[wells]]\nname = "MON-2"\nx = 412500\ny = 5831000')
    page = open_page(own_demo_site, "overview")
    assert "tonnes of CO₂" in text_of(page)
    labelled(page.selectbox, "Well").set_value("MON-2")
    assert "No survey of MON-2" in text_of(rerun(page))


@pytest.mark.parametrize(("number", "stage"), list(enumerate(STAGES)))
def test_every_stage_is_drawn(demo_site, number, stage):
    axis, span = list(TIME_AXES)[number % 3], SPANS[number // 3]
    choices = {"stage": stage, "time_axis": axis, "span": span, "wiggles": number % 2 == 1}
    [figure] = figures_of(open_page(demo_site, "surveys", **choices))
    assert figure["layout"]["yaxis"]["title"]["text"] == TIME_AXES[axis]


def test_a_blank_trace_is_explained(demo_site):
    site = snapshot_of(demo_site)
    dead = site.table("trace_flags", site.surveys[-1]).query("flag == 'dead'").iloc[0]
    page = open_page(demo_site, "surveys", **{f"shot of {site.surveys[-1].id}": int(dead["shot"])})
    assert f"Blanked as dead: {dead['component']} at {dead['depth']:.1f} m" in text_of(page)


def test_the_maps_begin_at_the_centre_of_the_plume_and_not_at_their_noisy_rim(demo_site):
    assert "In monitor2: CO₂ saturation" in text_of(open_page(demo_site, "maps", quantity="time_shift"))


@pytest.mark.parametrize("step", ["Methods of separation", "Deconvolution", "Corridor stacks"])
def test_processing_panels(demo_site, step):
    [figure] = figures_of(open_page(demo_site, "surveys", survey_tab="Processing panels", panels=step))
    assert sum(trace["type"] == "heatmap" for trace in figure["data"]) >= 3


@pytest.mark.parametrize(
    ("action", "kind", "given"),
    [
        ("Correct the pick", "pick", ["shot", "depth", "time"]),
        ("Reject the level in this shot", "reject_level", ["shot", "depth"]),
        ("Reject the level in all shots", "reject_level", ["depth"]),
        ("Reject the shot", "reject_shot", ["shot"]),
    ],
)
def test_an_edit_needs_a_reason_and_outdates_what_depends_on_it(own_demo_site, action, kind, given):
    page = open_page(own_demo_site, "surveys", edit_action=action)
    labelled(page.button, "Save the edit").click()
    assert "needs a reason" in text_of(rerun(page))

    labelled(page.text_input, "Reason").set_value(HOSTILE)
    labelled(page.button, "Save the edit").click()
    assert "out of date" in text_of(rerun(page))
    site = snapshot_of(own_demo_site)
    edit = site.edits.iloc[0]
    assert (len(site.edits), edit["kind"], edit["reason"]) == (1, kind, HOSTILE)
    assert list(edit[["shot", "depth", "time"]].dropna().index) == given
    assert {step.subject for step in site.having("stale")} == {"monitor2"}
    assert (f"This shot is rejected ({HOSTILE})" in text_of(page)) == (kind == "reject_shot")
    assert (f"Rejected levels: {edit['depth']:.1f} m" in text_of(page)) == (kind == "reject_level")
    assert findings.state_table(site, ("stale",), site.settings.wells[0])["Why"].str.contains("input").sum() == 1

    page = open_page(own_demo_site, "surveys", survey_tab="Edits")
    assert HOSTILE in text_of(page)
    page.multiselect[0].set_value([int(edit["id"])])
    labelled(rerun(page).button, "Undo").click()
    assert "Up to date" in text_of(rerun(page))


def test_a_rejected_result_needs_attention(own_demo_site):
    page = open_page(own_demo_site, "history", history_tab="Review")
    labelled(page.button, "Reject").click()
    assert "needs the reviewer's name" in text_of(rerun(page))
    labelled(page.text_input, "Your name").set_value(HOSTILE)
    labelled(page.button, "Reject").click()
    assert HOSTILE in text_of(rerun(page))
    assert "A reviewer has rejected results that are in use: joint" in text_of(open_page(own_demo_site, "overview"))


def test_read_only_offers_no_way_to_write(own_demo_site):
    edit = pd.DataFrame({"shot": [None], "depth": [500.0], "time": [None]})
    add_edits(snapshot_of(own_demo_site).store, "monitor2", "reject_level", edit, "so that there is a run to start", "")
    views = [("overview", {}), ("surveys", {}), *WITHOUT_FIGURES[1:]]
    for read_only, expected in ((False, {"Run now", "Save the edit", "Undo", "Approve", "Reject"}), (True, set())):
        pages = [open_page(own_demo_site, path, read_only=read_only, **choices) for path, choices in views]
        assert {button.label for page in pages for button in page.button} == expected


def test_two_versions_are_compared_by_their_inputs_and_their_numbers(own_demo_site):
    append(own_demo_site, "[joint]\nthreshold = 0.2")
    vspmon("run", "--only", "joint", "--workers", 1, site=own_demo_site)
    text = text_of(open_page(own_demo_site, "history", history_tab="Compare versions"))
    assert "First Second joint joint.threshold 0.05 0.2 What came out" in text


def test_a_query_gives_the_rows_of_the_python_interface(demo_site):
    with monitor.open_site(demo_site) as site:
        expected, latest = site.history(412_063, 5_830_951), site.table("estimates")
    page = open_page(demo_site, "history", place_x=412_063.0, place_y=5_830_951.0)
    assert sorted(page.dataframe[0].value["ds"]) == sorted(expected["ds"].dropna())

    corners = "411990 5830990, 412115 5830990, 411990 5831090"
    page = open_page(demo_site, "history", query_where="A polygon", corners=corners)
    labelled(page.date_input, "From").set_value(datetime.date(2024, 1, 1))
    rows = rerun(page).dataframe[0].value
    east, north = latest["x"] - 411_990, latest["y"] - 5_830_990
    assert len(rows) == ((east > 0) & (north > 0) & (east / 125 + north / 100 < 1)).sum() > 0
    assert set(rows["survey"]) == {"monitor2"}

    labelled(page.date_input, "Until").set_value(datetime.date(2024, 6, 1))
    assert "None of these surveys, within these dates, has estimates" in text_of(rerun(page))


def test_a_file_that_cannot_be_read_is_explained_before_it_is_added(small_site):
    page = open_page(small_site, "add", files=["simulated/baseline.sgy"])
    assert "Shots 6" in text_of(page)
    page = open_page(small_site, "add", files=["site.toml"])
    assert "not a seismic one" in text_of(page)
    assert not page.button

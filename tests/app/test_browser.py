import contextlib
import re
from urllib.parse import urlsplit

import psutil
import pytest
from playwright.sync_api import expect

import monitor
from app.background import run_state
from app.frame import PAGES
from benchmarks import browser as driver
from benchmarks.browser import open_tab, served, turn_to, wait_until_drawn
from monitor.store.reviews import add_review
from tests.app.pages import HOSTILE, snapshot_of
from tests.commands import vspmon
from tests.conftest import need

pytestmark = pytest.mark.browser
expect.set_options(timeout=driver.PATIENCE * 1000)

ON_SCREEN = """(plot, [x, y]) => {
    const box = plot.getBoundingClientRect(), {xaxis, yaxis} = plot._fullLayout;
    return [box.left + xaxis._offset + xaxis.l2p(x), box.top + yaxis._offset + yaxis.l2p(y)];
}"""
HOVERS_OVER = """([plot, x, y]) => plot._hoverdata?.some(({xaxis, yaxis, ...point}) =>
    Math.hypot(xaxis.l2p(point.x) - xaxis.l2p(x), yaxis.l2p(point.y) - yaxis.l2p(y)) < 8
)"""
ZOOM = """async (plot, [x, y]) => { await Plotly.relayout(plot, {"xaxis.range": x, "yaxis.range": y}); }"""
IS_NARROWER_THAN = """width => {
    const [west, east] = document.querySelector(".js-plotly-plot")?.layout?.xaxis.range ?? [];
    return east - west < width;
}"""


@pytest.fixture(scope="module")
def browser():
    need(driver.find_chromium(), f"there is no chromium on PATH or in {driver.CHROMIUM_VARIABLE}")
    with driver.chromium() as started:
        yield started


@contextlib.contextmanager
def visiting(browser, address):
    """A tab in which nothing may fail, and which may ask nothing of any other server."""
    page, faults = open_tab(browser), []
    page.on("pageerror", lambda error: faults.append(error))

    def refuse(route):
        faults.append(route.request.url)
        route.abort()

    page.route(re.compile(r"^https?://(?!127\.0\.0\.1[:/])"), refuse)
    with contextlib.closing(page):
        page.goto(address)
        yield page
    assert not faults


def first_plot(page):
    return page.locator(".js-plotly-plot").first


def click_at(page, x, y):
    """Click the first panel of the first figure, at a place on its own axes."""
    across, down = first_plot(page).evaluate(ON_SCREEN, [x, y])
    page.mouse.move(across, down)
    # Plotly gives a click to the point last hovered over, and follows the mouse only every 50 ms.
    page.wait_for_function(HOVERS_OVER, arg=[first_plot(page).element_handle(), x, y])
    page.mouse.click(across, down)


def draw_around(page, corners):
    first, *others = (first_plot(page).evaluate(ON_SCREEN, corner) for corner in corners)
    page.mouse.move(*first)
    page.mouse.down()
    for corner in others:
        page.mouse.move(*corner, steps=3)
    page.mouse.up()


def test_a_working_day_on_the_demo_site(browser, own_demo_site):
    with served(own_demo_site) as (address, server), visiting(browser, address) as page:
        listening = [link.laddr for link in psutil.Process(server).net_connections() if link.status == "LISTEN"]
        assert listening == [("127.0.0.1", urlsplit(address).port)]
        wait_until_drawn(page, "Overview")
        expect(page.locator(".vsp-lead")).to_contain_text("tonnes of CO₂")
        for other in PAGES[1:]:
            turn_to(page, other.title)
        lasso_lights_cells(page)
        click_a_cell_and_follow_it_to_its_traces(page, own_demo_site)
        approve_a_version(page, own_demo_site)
        see_a_run_made_elsewhere(page, own_demo_site)
        edit_a_pick(page, own_demo_site)


def lasso_lights_cells(page):
    turn_to(page, "Cross-plot")
    (left, right), (low, high) = first_plot(page).evaluate("plot => [plot.layout.xaxis.range, plot.layout.yaxis.range]")
    shares = [(0.02, 0.02), (0.6, 0.02), (0.6, 0.9), (0.02, 0.9)]
    draw_around(page, [[left + x * (right - left), low + y * (high - low)] for x, y in shares])
    expect(page.get_by_text(re.compile(r"\d+ cells selected"))).to_be_visible()
    expect(page.locator(".legendtext", has_text="Selected cells")).to_be_visible()


def click_a_cell_and_follow_it_to_its_traces(page, folder):
    turn_to(page, "Maps")
    first_plot(page).evaluate(ZOOM, [[411_800, 412_200], [5_830_800, 5_831_200]])
    click_at(page, 411_940, 5_831_080)
    expect(page.get_by_text("The cell at 411940, 5831080")).to_be_visible()
    with monitor.open_site(folder) as site:
        ds = site.history(411_940, 5_831_080).query("survey == 'monitor2' and method == 'joint'")["ds"].item()
    shown = re.search(r"CO₂ saturation ([\d.]+) ±", page.get_by_text("In monitor2:").inner_text())
    assert float(shown[1]) == pytest.approx(100 * ds, abs=0.5)
    wait_until_drawn(page)
    expect(page.locator(".js-plotly-plot")).to_have_count(4)
    page.wait_for_function(IS_NARROWER_THAN, arg=600)

    button = page.get_by_role("button", name="Open shot")
    shot = button.inner_text().split()[-1]
    button.click()
    wait_until_drawn(page, "Surveys")
    expect(page.get_by_role("combobox", name="Shot")).to_have_value(re.compile(f"^{shot}:"))


def approve_a_version(page, folder):
    turn_to(page, "History")
    page.get_by_role("tab", name="Review").click()
    page.get_by_label("Your name").fill(HOSTILE)
    page.get_by_label("Comment").fill("<img src=x> looks *right*")
    page.get_by_role("button", name="Approve").click()
    expect(page.get_by_role("cell", name=HOSTILE, exact=True)).to_be_visible()
    expect(page.get_by_role("cell", name="<img src=x> looks *right*", exact=True)).to_be_visible()
    with monitor.open_site(folder) as site:
        assert site.sql("SELECT verdict, reviewer FROM reviews").to_numpy().tolist() == [["approved", HOSTILE]]
    wait_until_drawn(page)
    with page.expect_download() as download:
        page.get_by_role("button", name="Download CSV").click()
    assert "\"'=1+1 <b>bold</b>" in download.value.path().read_text()


def see_a_run_made_elsewhere(page, folder):
    turn_to(page, "Overview")
    before = page.locator(".vsp-lead").inner_text()
    with (folder / "site.toml").open("a") as file:
        file.write("\n[joint]\nthreshold = 0.3\n")
    expect(page.get_by_role("button", name="Run now")).to_be_visible()
    vspmon("run", "--workers", 1, site=folder)
    expect(page.get_by_text("Up to date", exact=True)).to_be_visible()
    expect(page.locator(".vsp-lead")).not_to_have_text(before)


def edit_a_pick(page, folder):
    turn_to(page, "Surveys")
    shot = int(page.get_by_role("combobox", name="Shot").input_value().split(":")[0])
    with monitor.open_site(folder) as site:
        pick = site.table("picks").query(f"shot == {shot}").dropna(subset="time").iloc[20]
    click_at(page, pick["depth"], pick["time"] * 1e3 + 20)
    expect(page.get_by_role("combobox", name="Level")).to_have_value(f"{pick['depth']:.1f} m")
    wait_until_drawn(page)
    page.get_by_label("Reason").fill("A cycle was skipped")
    page.get_by_role("button", name="Save the edit").click()
    expect(page.locator(".legendtext", has_text="Picked by hand")).to_be_visible()
    expect(page.get_by_test_id("stSidebar").get_by_text("out of date")).to_be_visible()
    edit = snapshot_of(folder).edits.iloc[0]
    assert (edit["shot"], edit["depth"], edit["reason"]) == (shot, pick["depth"], "A cycle was skipped")
    assert edit["time"] == pytest.approx(pick["time"] + 0.02, abs=0.008)  # Plotly aims to within three pixels


def test_a_survey_is_added_to_an_empty_site_and_the_run_survives_the_tab(browser, small_site):
    with served(small_site) as (address, _):
        with visiting(browser, address) as page:
            for other in PAGES[:-1]:
                turn_to(page, other.title)
                expect(page.get_by_text("No survey of MON-1 has been added yet")).to_be_visible()
            page.get_by_role("button", name="Add a survey").click()
            wait_until_drawn(page, "Add a survey")
            page.get_by_text("Upload", exact=True).click()
            page.locator("input[type=file]").set_input_files(small_site / "simulated" / "baseline.sgy")
            expect(page.locator(".legendtext", has_text="Receivers")).to_be_visible()
            page.get_by_label("Name", exact=True).fill(HOSTILE)
            page.get_by_test_id("stDateInput").get_by_role("spinbutton").first.click()
            page.keyboard.type("20210510")
            page.get_by_text("2. Check how they are read").click()  # to close the calendar, which may cover the form
            page.get_by_role("button", name="Add and run").click()
            expect(page.get_by_text("You may close this tab")).to_be_visible()
        with visiting(browser, address) as page:
            expect(page.get_by_text("Up to date", exact=True)).to_be_visible()
            expect(page.get_by_role("cell", name=HOSTILE, exact=True).first).to_be_visible()
    assert run_state(small_site).stage == "done"
    assert [(survey.name, str(survey.date)) for survey in snapshot_of(small_site).surveys] == [(HOSTILE, "2021-05-10")]


def test_safod_read_only(browser, safod_site):
    with served(safod_site, "--read-only") as (address, _), visiting(browser, address) as page:
        for other in PAGES[:-1]:
            turn_to(page, other.title)
            expect(
                page.locator(".js-plotly-plot").or_(page.get_by_text("no [reservoir] section")).first
            ).to_be_visible()
        expect(page.get_by_test_id("stSidebarNavLink")).to_have_count(len(PAGES) - 1)
        page.goto(f"{address}/add")
        wait_until_drawn(page, "Overview")


def test_the_report_draws_offline_and_fits_the_paper(browser, own_demo_site, tmp_path):
    site = snapshot_of(own_demo_site)
    add_review(site.store, site.surveys[0].version_id, "approved", "A. Reviewer", "Its table is the widest")
    vspmon("report", "-o", tmp_path / "report.html", site=own_demo_site)
    with visiting(browser, (tmp_path / "report.html").as_uri()) as page:
        expect(page.locator(".js-plotly-plot")).to_have_count(page.locator(".plotly-graph-div").count())
        page.emulate_media(media="print")
        page.set_viewport_size({"width": 688, "height": 900})  # A4, within its margins
        assert page.evaluate("document.documentElement.scrollWidth") <= 688
        assert 4 <= page.pdf(format="A4").count(b"/Type /Page\n") <= 14

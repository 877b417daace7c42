import re
import zipfile
from pathlib import Path

import pytest
from hatchling.builders.wheel import WheelBuilder

from ingest.reference import PAGES
from tests.released.surface import released, surface

ROOT = Path(__file__).resolve().parents[2]


def pairs(offers):
    return {(thing, word) for thing, words in offers.items() for word in ("", *words)}


def test_nothing_that_was_released_is_gone():
    assert not pairs(released()) - pairs(surface())


def test_all_that_is_public_is_listed():
    assert not pairs(surface()) - pairs(released()), "run `make docs`"


@pytest.mark.parametrize("page", PAGES)
def test_the_reference_pages_are_todays(page):
    assert (ROOT / "docs" / page).read_text(encoding="utf-8") == PAGES[page](), "run `make docs`"


def test_every_link_in_the_manual_leads_to_a_file():
    for page in (ROOT / "README.md", *ROOT.glob("docs/*.md")):
        for target in re.findall(r"\]\((?!https?:)([^)#]+)", page.read_text(encoding="utf-8")):
            assert (page.parent / target).exists(), f"{page.name} links to {target}"


def test_the_wheel_carries_all_that_runs(tmp_path):
    [wheel] = WheelBuilder(str(ROOT)).build(directory=str(tmp_path), versions=["standard"])
    sources = (path for name in ("monitor", "ingest", "app", "migrations") for path in (ROOT / name).rglob("*"))
    needed = {
        path.relative_to(ROOT).as_posix() for path in sources if path.is_file() and "__pycache__" not in path.parts
    }
    assert needed <= set(zipfile.ZipFile(wheel).namelist())

import os
from pathlib import Path

import pytest
from filelock import FileLock
from hypothesis import settings

from tests import toy_site
from tests.commands import copy_site, vspmon

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=30, database=None)
settings.load_profile("seeded")

SHARED = Path(__file__).resolve().parents[2] / "shared"


def need(present, reason):
    """Skip a test that lacks something from outside. CI must have everything."""
    if not present:
        pytest.fail(reason) if os.environ.get("CI") else pytest.skip(reason)


@pytest.fixture(scope="session")
def shared():
    """The folder of outside data beside the checkout."""
    need(SHARED.is_dir(), "the field and format files are not at ../shared")
    return SHARED


@pytest.fixture(scope="session")
def built_once(tmp_path_factory):
    """`built_once(name, build)` gives a folder that `build(folder)` has filled, once for all of pytest's workers."""
    root = tmp_path_factory.getbasetemp()
    root = root.parent if os.environ.get("PYTEST_XDIST_WORKER") else root

    def folder_of(name, build):
        with FileLock(root / f"{name}.lock"):
            if not (root / f"{name}.done").exists():
                build(root / name)
                (root / f"{name}.done").touch()
        return root / name

    return folder_of


@pytest.fixture(scope="session")
def demo_site(built_once):
    """The processed demo site. Tests share it, so they only read it."""
    return built_once("demo", lambda folder: vspmon("demo", folder, "--no-app"))


@pytest.fixture
def own_demo_site(demo_site, tmp_path):
    """A copy of the demo site that a test may change."""
    return copy_site(demo_site, tmp_path / "demo")


@pytest.fixture(scope="session")
def safod_site(built_once, shared):
    """The two SAFOD shots, `first` and `second`, processed with no setting changed. Tests only read it."""

    def build(folder):
        source = shared / "field" / "safod"
        folder.mkdir(exist_ok=True)
        (folder / "site.toml").write_text((source / "site.toml").read_text())
        for number, name in enumerate(("first", "second"), start=1):
            files = source / f"shot{number}.npy", "--geometry", source / f"shot{number}.csv"
            vspmon("add", *files, "--dt", 0.00025, "--name", name, "--date", "2005-04-28", site=folder)
        vspmon("run", "--workers", 1, site=folder)

    return built_once("safod", build)


@pytest.fixture
def toy(tmp_path):
    """A site with the surveys `base` and `later`, not yet run, under the jobs of `toy_site`."""
    with toy_site.toy_jobs():
        folder = toy_site.write_site(tmp_path / "toy")
        toy_site.add(folder, "base", 0)
        toy_site.add(folder, "later", 1)
        yield folder

import shutil

import pytest
from streamlit.components.v2.component_manager import BidiComponentManager

from ingest.demo import write_demo_site
from monitor.simulation.acquisition import Acquisition


@pytest.fixture
def small_site(built_once, tmp_path):
    """A site.toml and the files of two surveys of six shots, which have not been added."""
    files = built_once("small", lambda folder: write_demo_site(folder, Acquisition(shots=6, levels=24), ages=(1.0,)))
    return shutil.copytree(files, tmp_path / "small")


@pytest.fixture(autouse=True)
def no_component_scan(monkeypatch):
    """Every AppTest would search all installed packages for custom components, which takes longer than a page."""
    monkeypatch.setattr(BidiComponentManager, "discover_and_register_components", lambda *_, **__: None)

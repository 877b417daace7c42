import shutil

import pytest

from ingest.demo import write_demo_site
from monitor.simulation.acquisition import Acquisition


@pytest.fixture
def small_site(built_once, tmp_path):
    """A site.toml and the files of two surveys of six shots, which have not been added."""
    files = built_once("small", lambda folder: write_demo_site(folder, Acquisition(shots=6, levels=24), ages=(1.0,)))
    return shutil.copytree(files, tmp_path / "small")

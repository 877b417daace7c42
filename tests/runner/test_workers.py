import contextlib
import os
import subprocess
import sys
from pathlib import Path

import pandas as pd
import pytest

from tests.commands import copy_site, refusal, vspmon
from tests.toy_site import run, table, write_site

ROOT = Path(__file__).resolve().parents[2]


@pytest.fixture
def scheduler(tmp_path):
    """The address of a real Dask scheduler on loopback, with two worker processes that nobody restarts."""
    from distributed import Client

    def start(*arguments):
        command = [sys.executable, "-m", "dask", *arguments, "--host", "127.0.0.1", "--no-dashboard"]
        command += ["--dashboard-address", "127.0.0.1:0", "--scheduler-file", tmp_path / "scheduler.json"]
        process = subprocess.Popen(command, env=os.environ | {"PYTHONPATH": str(ROOT)}, stderr=subprocess.DEVNULL)
        stack.callback(process.wait)
        stack.callback(process.kill)

    with contextlib.ExitStack() as stack:
        start("scheduler", "--port", "0")
        for _ in range(2):
            start("worker", "--nthreads", "1", "--no-nanny", "--local-directory", tmp_path)
        with Client(scheduler_file=tmp_path / "scheduler.json", timeout=90) as client:
            client.wait_for_workers(2, timeout=90)
            yield client


def test_a_cluster_gives_the_local_results_even_if_a_worker_dies(toy, tmp_path, scheduler):
    local = copy_site(toy, tmp_path / "local")
    run(local, "--workers", 2)
    trigger = tmp_path / "trigger"
    trigger.touch()
    write_site(toy, f"[gain]\ndie_once = '{trigger}'\n")
    run(toy, "--scheduler", scheduler.scheduler.address)
    assert not trigger.exists()
    assert len(scheduler.nthreads()) == 1
    pd.testing.assert_frame_equal(table(toy, "estimates"), table(local, "estimates"))
    vspmon("check", site=toy)


def test_the_death_of_a_local_worker_fails_the_run_and_the_next_one_mends_it(toy, tmp_path):
    (tmp_path / "trigger").touch()
    write_site(toy, f"[gain]\ndie_once = '{tmp_path / 'trigger'}'\n")
    assert "A worker died" in refusal("run", "--workers", 2, site=toy)
    run(toy)
    assert len(table(toy, "estimates")) == 4

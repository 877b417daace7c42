import shutil
import subprocess
import sys
from pathlib import Path

import pytest

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="needs fork")


def count_of(way, folder, prefix=()):
    command = [*prefix, sys.executable, "-m", "tests.store.breaking", way, folder]
    done = subprocess.run(command, cwd=Path(__file__).resolve().parents[2], capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
    return int(done.stdout.split()[-1])


def small_disk(folder):
    """What to put before a command so that it alone sees a 16 MB disk at the folder, if the system allows."""
    prefix = ["unshare", "--mount", "sh", "-c", 'mount -t tmpfs -o size=16m disk "$0" && exec "$@"', folder]
    allowed = shutil.which("unshare") and subprocess.run([*prefix, "true"], capture_output=True).returncode == 0
    return prefix if allowed else ()


def test_add_and_run_can_be_killed_at_any_point(tmp_path):
    assert count_of("kill", tmp_path) >= 15


def test_a_full_disk_is_explained_and_does_no_harm(tmp_path):
    assert count_of("starve", tmp_path, small_disk(tmp_path)) >= 5


def test_two_runs_at_once_compute_each_result_once(tmp_path):
    assert count_of("race", tmp_path) == 5

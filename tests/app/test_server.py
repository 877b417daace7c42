import os
import socket
import time

import pytest
from streamlit.web import cli

from app import background
from app.background import NewSurvey, run_state, start_run
from monitor.errors import InputError
from tests.commands import refusal, vspmon


def test_the_app_keeps_to_this_machine_and_sends_no_statistics(small_site, monkeypatch):
    given = []
    monkeypatch.setattr(cli, "main", lambda arguments, **_: given.extend(arguments))
    monkeypatch.setattr(os, "environ", dict(os.environ))
    assert "http://127.0.0.1:" in vspmon("app", site=small_site)
    assert {"--server.address=127.0.0.1", "--browser.gatherUsageStats=false", "--server.headless=true"} <= set(given)


def test_a_busy_port_or_a_missing_site_gets_a_message(small_site, tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        assert "another --port" in refusal("app", "--port", taken.getsockname()[1], site=small_site)
    assert "vspmon init" in refusal("app", site=tmp_path)


def test_a_run_that_cannot_read_its_files_says_so_and_only_one_starts(small_site):
    start_run(small_site, NewSurvey((str(small_site / "gone.sgy"),), "MON-1", "gone", "2020-01-01"))
    with pytest.raises(InputError, match="under way"):
        start_run(small_site)
    while (state := run_state(small_site)).active:
        time.sleep(0.1)
    assert state.stage == "failed"
    assert "gone.sgy" in state.message


def test_a_run_whose_process_died_is_not_shown_as_running(tmp_path):
    (tmp_path / background.PROGRESS_FILE).write_text('{"stage": "running", "message": "Step 3 of 9"}')
    assert run_state(tmp_path).stage == "failed"

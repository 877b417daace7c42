"""Drive vspmon as a user does, without the cost of a new process."""

import contextlib
import io
import os

from ingest.cli.main import main
from monitor.store.engines import URL_VARIABLE


def attempt(*arguments, site=None):
    """The exit code, and all that was printed."""
    output = io.StringIO()
    with contextlib.redirect_stdout(output), contextlib.redirect_stderr(output):
        try:
            main([*map(str, arguments), *(["--site", str(site)] if site else [])])
        except SystemExit as stop:
            return stop.code or 0, output.getvalue()
    return 0, output.getvalue()


def vspmon(*arguments, site=None):
    """What a command that must succeed prints."""
    code, output = attempt(*arguments, site=site)
    assert code == 0, output
    return output


def refusal(*arguments, site=None):
    """What a command that must fail prints."""
    code, output = attempt(*arguments, site=site)
    assert code != 0, output
    return output


def copy_site(site, target):
    """A site of its own, on the kind of database that the tests are run on."""
    vspmon("backup", target, site=site)
    if os.environ.get(URL_VARIABLE):
        vspmon("move-database", site=target)
    return target

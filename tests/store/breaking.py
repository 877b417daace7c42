"""Runs commands on the toy site in forked processes that are killed, or starved of disk, part of the way through.

It runs as a program of its own, since pytest's threads make forking unsafe there.
"""

import itertools
import os
import resource
import signal
import sys
from functools import partial
from pathlib import Path

import pandas as pd
import sqlalchemy as sa

from tests.commands import attempt, vspmon
from tests.toy_site import add_arguments, current_ids, table, toy_jobs, write_site

KILLED = -signal.SIGKILL


def commands(folder):
    return [add_arguments(folder, "base", 0), add_arguments(folder, "later", 1), ["run", "--workers", 1]]


def start(arguments, folder, prepare=None):
    """A process that ends with 0 if the command succeeds, 1 if it is refused in words, and 2 if it crashes."""
    if child := os.fork():
        return child
    code = 2
    try:
        if prepare:
            prepare()
        code, output = attempt(*arguments, site=folder)
        code = 2 if code and ("Error: " not in output or "fault in vspmon" in output) else code
        print(output if code == 2 else "", end="", flush=True)
    except BaseException as error:
        print(repr(error), flush=True)
    finally:
        os._exit(code)


def finish(child):
    return os.waitstatus_to_exitcode(os.waitpid(child, 0)[1])


def die_at(moment, folder):
    """Counts as a moment: writing, renaming or removing a file of the site, and changing or committing rows."""
    moments = itertools.count()

    def tick(*_):
        if next(moments) == moment:
            os.kill(os.getpid(), signal.SIGKILL)

    def on_file(event, details):
        writes = event in ("os.rename", "os.mkdir", "shutil.rmtree") or (event == "open" and "w" in str(details[1]))
        if writes and str(folder) in str(details[0]):
            tick()

    def on_statement(connection, cursor, statement, *_):
        if statement.lstrip().startswith(("INSERT", "DELETE", "UPDATE", "CREATE TABLE versions ")):
            tick()

    sys.addaudithook(on_file)
    sa.event.listen(sa.Engine, "after_cursor_execute", on_statement)
    sa.event.listen(sa.Engine, "commit", tick)


def assert_recovers(folder, remaining, unbroken):
    vspmon("check", site=folder)
    for arguments in remaining:
        code, output = attempt(*arguments, site=folder)
        assert code == 0 or "already in the site" in output, output
    vspmon("check", site=folder)
    assert current_ids(folder) == current_ids(unbroken)
    pd.testing.assert_frame_equal(table(folder, "estimates"), table(unbroken, "estimates"))
    assert not list(folder.glob("store/unfinished*"))


def kill(root, unbroken):
    """Each command is killed ever later until it gets through, and each time the site is checked and then mended."""
    kills = 0
    for moment in itertools.count(0, 5):
        folder = write_site(root / f"killed-{moment}")
        first, second, run = commands(folder)
        kills_before = kills
        if finish(start(first, folder, partial(die_at, moment, folder))) == KILLED:
            kills += 1
            vspmon("check", site=folder)
            attempt(*first, site=folder)
        vspmon(*second, site=folder)
        kills += finish(start(run, folder, partial(die_at, moment, folder))) == KILLED
        assert_recovers(folder, [run], unbroken)
        if kills == kills_before:
            break
    return kills


def limit_files(size):
    signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
    resource.setrlimit(resource.RLIMIT_FSIZE, (size, size))


def starve(root, unbroken):
    """Each command meets a full disk, with ever more room before it fills.

    That is a real disk if `root` is a small one of its own; else the system refuses to let files grow past a size.
    """
    refusals, ballast = 0, root / "ballast"
    for room in (0, 12_000, 50_000, 100_000, 200_000):
        folder = write_site(root / f"starved-{room}")
        for arguments in commands(folder):
            if root.is_mount():
                space = os.statvfs(root)
                ballast.write_bytes(bytes(space.f_bavail * space.f_frsize - room))
            code = finish(start(arguments, folder, None if root.is_mount() else partial(limit_files, room)))
            ballast.unlink(missing_ok=True)
            assert code in (0, 1)
            vspmon("check", site=folder)
            refusals += code
            if code:
                vspmon(*arguments, site=folder)
        assert_recovers(folder, [], unbroken)
    return refusals


def race(root, unbroken):
    """Two adds at once on a site with no database yet, then two runs at once."""
    folder = write_site(root / "raced")
    first, second, run = commands(folder)
    for pair in ((first, second), (run, run)):
        assert [finish(child) for child in [start(arguments, folder) for arguments in pair]] == [0, 0]
    assert_recovers(folder, [], unbroken)
    return int(vspmon("sql", "SELECT count(*) FROM job_runs", site=folder).split()[-1])


if __name__ == "__main__":
    way, root = sys.argv[1], Path(sys.argv[2])
    with toy_jobs():
        unbroken = write_site(root / "unbroken")
        for arguments in commands(unbroken):
            vspmon(*arguments, site=unbroken)
        print(globals()[way](root, unbroken))

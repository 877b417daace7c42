"""Full-size sites with a known answer, from the independent generator beside the checkout."""

import shutil
import subprocess
import sys
from pathlib import Path

REFERENCE = Path(__file__).resolve().parents[2] / "shared" / "reference"
VSPMON = (sys.executable, "-m", "ingest.cli")

KINDS = {
    "ray": (),
    "wave": ("--full-wave",),
    "null": ("--ages", "0"),
    "wrong": ("--noise", "3", "--stress-factor", "1.25", "--brie", "3.3"),
}
SURVEYS = {"baseline": "2020-01-01", "monitor1": "2022-01-01"}


def delivery(folder: Path, kind: str, seed: int) -> Path:
    """The generator's files. They take minutes to make, so those already in the folder are used."""
    files = folder / f"{kind}{seed}"
    if not (files / "truth" / "monitor1_maps.csv").exists():
        if not REFERENCE.is_dir():
            sys.exit(f"This benchmark needs the generator of reference sites at {REFERENCE}.")
        command = [
            sys.executable,
            "-B",
            str(REFERENCE / "make_survey.py"),
            str(files),
            "--seed",
            str(seed),
            *KINDS[kind],
        ]
        subprocess.run(command, check=True, stdout=subprocess.DEVNULL)
    return files


def empty_site(files: Path, site: Path) -> Path:
    """A site with the delivery's site.toml, logs and truth, and nothing stored."""
    return Path(shutil.copytree(files, site, ignore=shutil.ignore_patterns("*.sgy")))


def add_commands(files: Path, site: Path) -> list[list[str]]:
    return [
        [*VSPMON, "add", str(files / f"{name}.sgy"), "--name", name, "--date", date, "--site", str(site)]
        for name, date in SURVEYS.items()
    ]

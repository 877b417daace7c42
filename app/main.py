"""The script that Streamlit runs for every view: `main.py FOLDER [--read-only]`."""

import sys
from pathlib import Path

from app import frame

if __name__ == "__main__":
    frame.show(Path(sys.argv[1]), read_only="--read-only" in sys.argv[2:])

"""A survey with ten times the shots, made in seconds: the layers are flat, so a shot can be turned about the well."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd

from ingest.readers.delivery import open_delivery
from ingest.writers.segy import write_segy
from monitor.arrays import Traces
from monitor.site.settings import Well

COPIES = 10
_NUMBERS_APART = 100_000


def write_tenfold(source: Path, target: Path, well: Well) -> None:
    delivery = open_delivery([source], well=well, crs=None)

    def turned_records() -> Iterator[tuple[Traces, pd.DataFrame]]:
        for _, headers in delivery.traces.groupby("shot"):
            samples = delivery.read(headers.index.to_numpy())
            first, second = ((headers["component"] == name).to_numpy() for name in ("H1", "H2"))
            # As north + i east, and H1 + i H2, both turn clockwise by the same factor.
            place = (headers["source_y"] - well.y + 1j * (headers["source_x"] - well.x)).to_numpy()
            motion = samples[first] + 1j * samples[second]
            for copy in range(COPIES):
                turn = np.exp(2j * np.pi * copy / COPIES)
                samples[first], samples[second] = (turn * motion).real, (turn * motion).imag
                moved = {"source_x": well.x + (turn * place).imag, "source_y": well.y + (turn * place).real}
                yield samples, headers.assign(shot=headers["shot"] + copy * _NUMBERS_APART, **moved)

    write_segy(target, turned_records(), dt=delivery.dt, elevation=well.elevation)

"""Puts the files of one survey together, with its geometry."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np

from ingest.readers.formats import scan_file
from ingest.readers.geometry_table import read_geometry
from ingest.readers.layout import read_layout
from ingest.readers.scan import LengthUnit
from monitor.delivery import TRACE_COLUMNS, Delivery
from monitor.site.settings import Well


def open_delivery(
    files: Sequence[Path],
    *,
    well: Well,
    crs: str | None,
    geometry: Path | None = None,
    layout: Path | None = None,
    dt: float | None = None,
    units: LengthUnit | None = None,
    pilot: Path | None = None,
) -> Delivery:
    """Read the headers of a survey."""
    scan = scan_file(files[0], read_layout(layout))
    if geometry:
        traces = read_geometry(geometry, units).reset_index(drop=True)
        traces = traces.assign(delay=0.0, component=traces.get("component", "Z")).dropna(subset=["depth"])
    else:
        traces = scan.fields.assign(
            component=scan.fields["component"].map({12: "Z", 14: "H1", 13: "H2"}), offset=np.nan
        )
    traces = traces.reindex(columns=TRACE_COLUMNS).astype({"shot": "int64"})
    read = (*files, *(path for path in (geometry, layout, pilot) if path))
    return Delivery(read, dt or next(iter(scan.intervals.values())), scan.sample_count, traces, scan.read, scan.notes)

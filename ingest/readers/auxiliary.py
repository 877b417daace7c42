"""Gives each record its pilot sweep and monitor trace, where the delivery has them."""

from pathlib import Path

import numpy as np
import pandas as pd

from ingest.readers.components import TRACE_CODES
from ingest.readers.formats import scan_file
from ingest.readers.scan import Read
from ingest.readers.survey_files import SurveyFiles, sample_interval
from monitor.arrays import Integers, Traces
from monitor.delivery import AUXILIARY_COMPONENTS, SOURCE_COLUMNS
from monitor.errors import InputError


def attach(
    seismic: pd.DataFrame, traces: pd.DataFrame, files: SurveyFiles, pilot: Path | None
) -> tuple[pd.DataFrame, Read]:
    """The auxiliary traces, each with its `record` and that record's source, and a reader of them and all the others.

    A sweep from a --pilot file, or a lone one that belongs to no record, gets new rows after the last of `traces`.
    """
    owned, strays = _owners(seismic, traces[traces["component"].isin(AUXILIARY_COMPONENTS)], files)
    read: Read = files.read
    if pilot or len(strays) == 1:
        owned = owned[owned["component"] != "PILOT"] if pilot else owned
        served = owned["record"][owned["component"] == "PILOT"]
        records = seismic["record"][~seismic["record"].isin(served)].unique()
        read_pilot, rows = _read_pilots(pilot, records, files) if pilot else (read, strays.repeat(len(records)))
        read = _with_pilots(read, len(traces), read_pilot, rows)
        added = {"record": records, "component": "PILOT", "delay": 0.0}
        owned = pd.concat([owned, pd.DataFrame(added, index=len(traces) + np.arange(len(records)))])
    sources = seismic.drop_duplicates("record").set_index("record")[list(SOURCE_COLUMNS)]
    return owned.astype({"record": np.int64}).join(sources, on="record"), read


def _owners(seismic: pd.DataFrame, auxiliary: pd.DataFrame, files: SurveyFiles) -> tuple[pd.DataFrame, Integers]:
    """The auxiliary traces that belong to a record, with its number; and the pilots that belong to none."""
    if any(scan.correlated for scan in files.scans) and (pilots := auxiliary["component"] == "PILOT").any():
        files.notes.append("The records are correlated already (byte 3249), so their pilot sweeps are left out.")
        auxiliary = auxiliary[~pilots]
    auxiliary = auxiliary[["file", "shot", "component", "delay"]]
    record = pd.Series(np.nan, auxiliary.index)
    for key in (["file", "shot"], ["shot"]) if len(auxiliary) else ():  # a file of their own may hold them
        near = pd.merge_asof(
            auxiliary[key].dropna(),
            seismic[[*key, "record"]],
            left_index=True,
            right_index=True,
            by=key,
            direction="nearest",
        )
        record = record.fillna(near["record"])
    stray = auxiliary.index[record.isna() & (auxiliary["component"] == "PILOT")].to_numpy()
    owned = auxiliary.assign(record=record).dropna(subset="record").drop_duplicates(["record", "component"])
    return owned, stray


def _read_pilots(path: Path, records: Integers, files: SurveyFiles) -> tuple[Read, Integers]:
    """A reader of the sweeps in a --pilot file, and the row of each record's sweep."""
    scan = scan_file(path)
    if scan.intervals and not np.isclose(dt := sample_interval([scan], None, []), files.dt, rtol=1e-6, atol=0):
        raise InputError(
            f"{path}: the pilot is sampled at {dt * 1e3:g} ms, but the records at {files.dt * 1e3:g} ms. "
            "Use the pilot that was recorded with them."
        )
    fields = scan.fields.reindex(columns=["shot", "component"])
    marked = fields[fields["component"].map(TRACE_CODES) == "PILOT"]
    sweeps = marked if len(marked) else fields
    if len(sweeps) == 1:
        rows = np.full(len(records), sweeps.index[0])
    elif sweeps["shot"].is_unique and np.isin(records, sweeps["shot"]).all():
        rows = sweeps.index[pd.Index(sweeps["shot"]).get_indexer(pd.Index(records))].to_numpy()
    elif len(sweeps) == len(records) and sweeps["shot"].isna().all():
        rows = sweeps.index.to_numpy()
    else:
        raise InputError(
            f"{path}: it has {len(sweeps)} traces for {len(records)} records. A pilot file holds one sweep for all, "
            "or one for each record under that record's number."
        )
    first = scan.read(rows[:1])[0]
    if not first.any() or not np.isfinite(first).all():
        raise InputError(f"{path}: the pilot is all zeros, or holds NaN. Use the sweep as the vibrator was given it.")
    if first[files.sample_count :].any():
        raise InputError(
            f"{path}: the sweep lasts longer than the records' {files.sample_count * files.dt:g} s, so they are "
            "correlated already. Leave out --pilot."
        )
    return scan.read, rows


def _with_pilots(read: Read, first: int, read_pilot: Read, pilot_rows: Integers) -> Read:
    """A reader in which the rows from `first` on are those pilot traces, at the length of the others."""

    def read_all(rows: Integers) -> Traces:
        rows = np.asarray(rows, np.int64)
        pilot = rows >= first
        samples = read(np.where(pilot, 0, rows))
        sweeps = read_pilot(pilot_rows[rows[pilot] - first])[:, : samples.shape[1]]
        samples[pilot] = np.pad(sweeps, [(0, 0), (0, samples.shape[1] - sweeps.shape[1])])
        return samples

    return read_all

"""Waveform products as plain rows of samples with headers."""

from collections.abc import Iterator

import numpy as np
import pandas as pd
import sqlalchemy as sa

from monitor.arrays import Traces
from monitor.gather import Gather, offsets
from monitor.store.database import Store
from monitor.store.results import stored_gathers
from monitor.store.surveys import SURVEY_JOB, traces_in_file_order
from monitor.store.tables import core
from monitor.store.versions import Version


def waveform_blocks(store: Store, product: str, version: Version) -> Iterator[tuple[Traces, pd.DataFrame]]:
    """Blocks of samples [trace, time] with a row of headers each: by gather, then by level, then by component."""
    if version.job == SURVEY_JOB and version.survey_id is not None:
        with store.read() as connection:
            dt = connection.scalar(sa.select(core.surveys.c.dt).where(core.surveys.c.id == version.survey_id))
        for samples, headers in traces_in_file_order(store, version.survey_id, version.id):
            yield samples, headers.drop(columns="row").assign(dt=dt).reset_index(drop=True)
    else:
        yield from (_as_rows(stored.load()) for stored in stored_gathers(store, product, version.id))


def _as_rows(gather: Gather) -> tuple[Traces, pd.DataFrame]:
    levels = np.repeat(gather.levels, len(gather.components))
    components = np.tile(gather.components, len(gather.levels))
    headers = pd.DataFrame(levels).assign(component=components, delay=gather.start, dt=gather.dt)
    if "source_x" in headers:  # the traces of an image or a stack have no source
        headers["offset"] = offsets(headers)
    return gather.samples.reshape(len(levels), -1), headers

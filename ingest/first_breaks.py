"""The picks with their geometry, as the jobs that follow picking read them."""

import pandas as pd

from ingest.work import Inputs


def located_picks(inputs: Inputs) -> pd.DataFrame:
    """`geometry` with `snr`, `reason`, each record's `delay` and `strength`, and `time` less that delay.

    Its rows are those of the `edited` gathers, in order. A job that calls this needs `geometry` and `picks`.
    """
    picks = inputs.table("geometry").join(inputs.table("picks", ["time", "snr", "reason"]))
    picks = picks.assign(delay=0.0, strength=1.0)
    if (records := inputs.optional_table("records", ["shot", "delay", "strength"])) is not None:
        picks.update(records.set_index("shot").reindex(picks.shot).set_axis(picks.index))
    return picks.assign(time=picks.time - picks.delay)

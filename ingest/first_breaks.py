"""The picks with their geometry, as the jobs that follow picking read them."""

import pandas as pd

from ingest.work import Inputs


def located_picks(inputs: Inputs) -> pd.DataFrame:
    """`geometry` with `snr`, `rejected`, each record's `delay` and `strength`, and `time` less that delay.

    Its rows are those of the `edited` gathers, in order. A job that calls this needs `picks`.
    """
    return pd.DataFrame(inputs.array("picks", "located"))

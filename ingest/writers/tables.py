"""Tables as CSV and Parquet."""

from pathlib import Path

import pandas as pd

_STARTS_A_FORMULA = ("=", "+", "-", "@", "\t", "\r")


def csv_text(table: pd.DataFrame) -> str:
    """CSV in which text stays text: what a spreadsheet would take for a formula gets a leading apostrophe."""

    def as_text(value: object) -> object:
        return f"'{value}" if isinstance(value, str) and value.startswith(_STARTS_A_FORMULA) else value

    safe = (
        table.apply(lambda column: column.map(as_text) if column.dtype.kind == "O" else column) if len(table) else table
    )
    return str(safe.to_csv(index=False, lineterminator="\n"))


def write_csv(path: Path, table: pd.DataFrame) -> None:
    path.write_text(csv_text(table), encoding="utf-8")


def write_parquet(path: Path, table: pd.DataFrame) -> None:
    table.to_parquet(path, index=False)

"""How two versions differ: in what they were made from, and in their numbers."""

import numpy as np
import pandas as pd

from monitor.store.database import Store
from monitor.store.queries import lineage

_ABSENT = "\N{EN DASH}"
_PLACES = ("x", "y", "shot", "gather", "depth", "top", "bottom", "frequency", "angle", "bearing", "slowness", "layer")
_LABELS = (
    "method",
    "mode",
    "window",
    "stage",
    "basis",
    "wave",
    "evidence",
    "component",
    "quadrant",
    "name",
    "first",
    "second",
)


def changed_inputs(store: Store, first: str, second: str) -> pd.DataFrame:
    """The settings, files, edits and revisions of methods that differ, anywhere in the two lineages."""

    def inputs(version: str) -> dict[tuple[str, str], str]:
        found: dict[tuple[str, str], dict[str, None]] = {}
        for ancestor in lineage(store, version):
            recipe = ancestor.recipe
            files = {role: f"{file.path} ({file.sha256[:12]})" for role, file in recipe.files.items()}
            settings = {name: value for name, value in recipe.settings.items() if name not in ("headers", "samples")}
            for name, value in (settings | files | {"algorithm": str(recipe.algorithm)}).items():
                found.setdefault((recipe.job, name), {})[value] = None
        return {key: ", ".join(sorted(values)) for key, values in found.items()}

    before, after = inputs(first), inputs(second)
    rows = [(*key, before.get(key, _ABSENT), after.get(key, _ABSENT)) for key in before | after]
    return pd.DataFrame([row for row in rows if row[2] != row[3]], columns=["Job", "Input", "First", "Second"])


def paired_rows(first: pd.DataFrame, second: pd.DataFrame) -> pd.DataFrame:
    """The rows that are about the same thing, side by side: each value as `name` and `name_second`."""
    keys = [name for name in (*_PLACES, *_LABELS) if name in first] if max(len(first), len(second)) > 1 else []
    if not keys and "time" in first:
        keys = ["time"]
    numbered = (
        table.assign(repeat=table.groupby(keys, dropna=False).cumcount() if keys else table.index)
        for table in (first, second)
    )
    return pd.merge(*numbered, on=[*keys, "repeat"], suffixes=("", "_second"))


def changed_values(paired: pd.DataFrame) -> pd.DataFrame:
    """For each numeric column of `paired_rows`, how many values differ and by how much."""
    rows = []
    for name in paired:
        if f"{name}_second" in paired and paired[name].dtype.kind in "iufb":
            before, after = paired[name].astype(float), paired[f"{name}_second"].astype(float)
            change, differs = after - before, (before != after) & (before.notna() | after.notna())
            rows.append(
                (name, before.mean(), after.mean(), int(differs.sum()), np.sqrt((change**2).mean()), change.abs().max())
            )
    return pd.DataFrame(
        rows, columns=["Column", "Mean, first", "Mean, second", "Rows changed", "Rms change", "Largest change"]
    )

"""What `vspmon feasibility` needs of a site that may have no survey yet: the planned geometry, and a velocity model."""

from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path

import numpy as np
import pandas as pd

from ingest.readers.checkshots import read_checkshots
from ingest.readers.deviation import read_deviation
from ingest.readers.geometry_table import COLUMNS
from ingest.readers.logs import read_logs
from ingest.readers.table import read_table
from monitor.arrays import Floats
from monitor.errors import InputError
from monitor.limits import MAX_OFFSET, MAX_TRACES
from monitor.physics.beds import blocked_logs
from monitor.physics.rays import LayerModel
from monitor.physics.well_path import WellPath
from monitor.processing.layer_properties import assumed_density, assumed_vs
from monitor.site.settings import Well
from monitor.store.opening import open_store
from monitor.store.selection import NoResult, choose_versions, read_versions

LAYER_THICKNESS = 100.0  # m, of the layers that are made from logs or check shots
_PLAIN_NAMES = {"source_x": ("x", "easting"), "source_y": ("y", "northing"), "source_elevation": ("elevation",)}
PLAN_COLUMNS = [
    replace(
        column,
        synonyms=column.synonyms + _PLAIN_NAMES.get(column.name, ()),
        required=column.name.endswith(("_x", "_y")),
    )
    for column in COLUMNS
    if column.name.startswith("source_")
]


@dataclass(frozen=True)
class PlannedWell:
    """A well of site.toml, read straight from its files."""

    folder: Path
    well: Well

    @cached_property
    def path(self) -> WellPath:
        if self.well.deviation is None:
            return WellPath.vertical()
        return read_deviation(self.folder / self.well.deviation, self.well.deviation_units)[0]

    @cached_property
    def logs(self) -> pd.DataFrame | None:
        return read_logs(self.folder / self.well.logs, self.path)[0] if self.well.logs else None

    def shots(self, plan: Path) -> pd.DataFrame:
        """source_x, source_y and source_z of each distinct position in a table."""
        table = read_table(plan, PLAN_COLUMNS)
        shots = table.rows.reindex(columns=[column.name for column in PLAN_COLUMNS])
        table.refuse(
            np.hypot(shots.source_x - self.well.x, shots.source_y - self.well.y) > MAX_OFFSET,
            f"the shot at ({{source_x:.0f}}, {{source_y:.0f}}) is more than {MAX_OFFSET / 1000:g} km from the well, "
            f"at ({self.well.x:.0f}, {self.well.y:.0f}). Give positions in the site's coordinates.",
        )
        below_datum = (self.well.elevation - shots.source_elevation).fillna(0) + shots.source_depth.fillna(0)
        return shots[["source_x", "source_y"]].assign(source_z=below_datum).drop_duplicates()

    def receivers(self, levels: str, top: float, shots: int) -> pd.DataFrame:
        """receiver_x, receiver_y and depth of those levels, FIRST:LAST:STEP along the well, that lie above `top`."""
        try:
            first, last, step = map(float, levels.split(":"))
        except ValueError:
            first = last = step = np.nan
        if not 0 <= first <= last < np.inf or not 0 < step < np.inf:
            raise InputError(f"--levels {levels} is not FIRST:LAST:STEP in metres down the well, such as 200:1400:15.")
        if shots * ((last - first) / step + 1) > MAX_TRACES:
            raise InputError(f"--levels {levels} and this plan make over {MAX_TRACES:,} traces. Use a larger step.")
        places = self.path.at(np.arange(first, last + 1e-6, step)).query("depth < @top")
        if places.empty:
            raise InputError(f"--levels {levels} has no level above the reservoir's top at {top:g} m. Start higher.")
        x, y = self.well.x + places.east, self.well.y + places.north
        return pd.DataFrame({"receiver_x": x, "receiver_y": y, "depth": places.depth})

    def overburden(self, top: float, velocity: float | None) -> tuple[LayerModel, str]:
        """The best layers that the site has, unless one `velocity` is given, and a phrase that says where from."""
        edges = np.linspace(0, top, int(np.ceil(top / LAYER_THICKNESS)) + 1)
        if velocity is not None:
            return _completed(edges[[0, -1]], pd.DataFrame({"vp": [velocity]})), "--velocity"
        with open_store(self.folder) as store:
            try:
                versions = choose_versions(store, "velocity", well=self.well.name)
                return LayerModel.from_table(read_versions(store, "velocity", versions)), f"survey {versions[0].survey}"
            except NoResult:
                pass
        if self.logs is not None:
            layers = pd.DataFrame(blocked_logs(self.logs, edges)._asdict())
            if layers.vp.notna().mean() >= (0.5 if self.well.checkshots else np.finfo(float).tiny):
                share = f"the logs, which cover {layers.vp.notna().mean():.0%} of the overburden"
                return _completed(edges, layers), share
        if self.well.checkshots:
            return _completed(edges, pd.DataFrame({"vp": self._checkshot_velocities(edges)})), "the check shots"
        raise InputError(
            f"site.toml gives well {self.well.name!r} no sonic log above the reservoir and no check shots, so rays "
            "cannot be traced. Name its `logs` or `checkshots`, or give an average velocity with --velocity."
        )

    def _checkshot_velocities(self, edges: Floats) -> Floats:
        shots, _ = read_checkshots(self.folder / str(self.well.checkshots), self.path, self.well.elevation)
        times = shots[shots.depth > 0].groupby("depth").time.mean()
        slowness = np.diff(np.interp(edges, [0, *times.index], [0, *times], right=np.nan)) / np.diff(edges)
        velocity = 1 / np.where(slowness > 0, slowness, np.nan)
        return velocity if np.isfinite(velocity).any() else np.full(len(velocity), times.index[-1] / times.iloc[-1])


def _completed(edges: Floats, layers: pd.DataFrame) -> LayerModel:
    """A layer without vp continues its neighbours; vs and density that are lacking are assumed from vp."""
    layers = layers.reindex(columns=["vp", "vs", "density"])
    vp = layers.vp.interpolate(limit_direction="both").to_numpy()
    vs, density = layers.vs.where(layers.vs < vp / np.sqrt(2)).to_numpy(), layers.density.to_numpy()
    return LayerModel(
        edges[1:], vp, np.where(vs > 0, vs, assumed_vs(vp)), np.where(density > 0, density, assumed_density(vp))
    )

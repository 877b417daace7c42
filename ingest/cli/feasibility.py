"""vspmon feasibility"""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from ingest.cli.options import HERE, SiteFolder, WellName
from monitor.errors import InputError

if TYPE_CHECKING:
    import pandas as pd

    from monitor.site.loading import SiteFile

LEVEL_SPACING = 15.0  # m
RINGS = 10  # at most, in the printed summary


def command(
    plan: Annotated[
        Path, typer.Argument(metavar="PLAN", help="A table of shot positions, with columns source_x and source_y.")
    ],
    output: Annotated[
        Path | None,
        typer.Option("--output", "-o", metavar="FILE", help="Write the map: .html to look at; .csv, .gpkg or .tif."),
    ] = None,
    levels: Annotated[
        str | None,
        typer.Option(
            metavar="FIRST:LAST:STEP",
            help="Measured depths of the receivers, m; by default every 15 m in the overburden's lower four fifths.",
        ),
    ] = None,
    noise: Annotated[
        float,
        typer.Option(
            min=1e-6, max=10, help="Rms noise over the direct wave's peak at the reservoir, from a near shot."
        ),
    ] = 0.005,
    nrms: Annotated[
        float, typer.Option(min=0, max=2, help="Non-repeatability of the reservoir's reflection after matching.")
    ] = 0.15,
    band: Annotated[tuple[float, float], typer.Option(metavar="LOW HIGH", help="The source's band, Hz.")] = (10, 80),
    q: Annotated[float, typer.Option("--q", min=1, help="Quality factor of the overburden.")] = 80,
    patch: Annotated[float, typer.Option(min=0, max=2000, help="Width of the smallest change of interest, m.")] = 100,
    velocity: Annotated[
        float | None, typer.Option(min=1000, max=8000, help="One P velocity for the overburden, m/s, in place of logs.")
    ] = None,
    vertical: Annotated[bool, typer.Option("--vertical", help="One vertical component: no converted waves.")] = False,
    well: WellName = None,
    site: SiteFolder = HERE,
) -> None:
    """Map what a shot plan would light, and the smallest changes that it would see."""
    import math

    from ingest.cli.printing import print_table
    from ingest.exporting import check_format, export_features, formats_of
    from ingest.job import read_site
    from ingest.planning import PlannedWell
    from monitor.physics.reservoir_tables import build_model
    from monitor.store.tables.declare import Product
    from monitor.text import plural
    from monitor.timelapse.feasibility import Conditions, detectability

    product = Product("feasibility", "The smallest changes that a survey would see", "map")
    if output:
        check_format(output, product.name, (".html", *formats_of(product)))
    if not 0 < band[0] < band[1] < math.inf:
        raise InputError(f"--band {band[0]:g} {band[1]:g} is no band. Give the lowest frequency and then the highest.")
    site_file = read_site(site)
    settings = site_file.settings
    if settings.reservoir is None or not any(bed.porosity for bed in settings.reservoir.beds):
        raise InputError(
            f"{site / 'site.toml'} has no [reservoir] with a porous bed, so nothing could change. "
            "Describe the beds as docs/rock-physics.md shows."
        )
    planned, top = PlannedWell(site, settings.well(well)), settings.reservoir.top
    shots = planned.shots(plan)
    reach = float(planned.path.md_at(top))
    receivers = planned.receivers(levels or f"{reach / 5:.0f}:{reach:.0f}:{LEVEL_SPACING:g}", top, len(shots))
    overburden, origin = planned.overburden(top, velocity)
    reservoir = build_model(settings.reservoir, planned.logs, overburden)
    conditions = Conditions(noise, nrms, band, q, vertical, patch)
    cells = detectability(shots, receivers, overburden, reservoir, conditions, settings.grid.cell)
    if cells.empty:
        raise InputError(f"{plan}: no shot reflects from the reservoir at {top:g} m. Check the sources' elevations.")

    print(
        f"{plural(len(shots), 'shot')} into {plural(len(receivers), 'level')} "
        f"at {receivers.depth.min():.0f}-{receivers.depth.max():.0f} m light "
        f"{len(cells) * settings.grid.cell**2 / 1e6:.3g} km2 of the reservoir. Velocities are from {origin}.\n"
        f"The smallest changes over {patch:g} m that would be seen, as medians by distance from the deepest level "
        "(blank: none would be):\n"
    )
    deepest = receivers.iloc[-1]
    print_table(_by_distance(cells, deepest.receiver_x, deepest.receiver_y, settings.grid.cell))
    if output is None:
        print("\nTo see it as maps, add -o feasibility.html.")
        return
    if output.suffix.lower() == ".html":
        _write_page(output, site_file, cells, shots)
    else:
        export_features(output, product, cells, settings.crs, settings.grid.cell)
    print(f"\nWrote {output}.")


def _write_page(path: Path, site: "SiteFile", cells: "pd.DataFrame", shots: "pd.DataFrame") -> None:
    from app.figures.feasibility import feasibility_maps
    from app.snapshot import Snapshot
    from ingest.exporting import replacing
    from monitor.store.opening import open_store

    with open_store(site.folder) as store, replacing(path) as draft:
        feasibility_maps(Snapshot(site, store), cells, shots).write_html(draft, config={"displaylogo": False})


def _by_distance(cells: "pd.DataFrame", x: float, y: float, cell: float) -> "pd.DataFrame":
    import numpy as np
    import pandas as pd

    from monitor.grid import Grid

    distance = np.hypot(cells.x - x, cells.y - y)
    width = 5 * cell * np.ceil((distance.max() + 1) / (5 * cell * RINGS))
    rings = cells.fillna(np.inf).groupby(distance // width)
    middle = rings.median().replace(np.inf, np.nan)
    east, north = Grid.covering(x, y, cell, distance.max() + width).centres()
    lit = rings.size() / np.bincount((np.hypot(east - x, north - y) // width).astype(int))[middle.index.astype(int)]
    return pd.DataFrame(
        {
            "distance (m)": [f"{ring * width:.0f}-{(ring + 1) * width:.0f}" for ring in middle.index],
            "lit (%)": (100 * lit).round(),
            "PP fold": middle.fold_pp.round(),
            "PS fold": middle.fold_ps.round(),
            "ds": middle.least_ds.round(4),
            "dp (MPa)": middle.least_dp.round(2),
            "dp beside CO2": middle.least_dp_with_co2.round(2),
        }
    )

"""vspmon history"""

import math
from typing import Annotated

import typer

from ingest.cli.options import HERE, SiteFolder, TableFile
from monitor.errors import InputError

_SHOWN = ("intercept", "gradient", "fold", "d_intercept", "d_gradient", "method", "dp", "dp_sd", "ds", "ds_sd", "p_co2")


def command(
    at: Annotated[str, typer.Option(metavar="X,Y", help="Easting and northing, in the site's coordinates.")],
    output: TableFile = None,
    site: SiteFolder = HERE,
) -> None:
    """Show attributes and estimates at a place, through all surveys."""
    from ingest.cli.printing import print_table
    from monitor import open_site

    try:
        x, y = map(float, at.split(","))
    except ValueError:
        x = y = math.nan
    if not math.isfinite(x + y):
        raise InputError(f"--at {at} is not a place. Write the easting and northing as 598400,5482300.")
    with open_site(site) as opened:
        history = opened.history(x, y)
    if output is not None:
        from ingest.exporting import export_table

        export_table(output, history)
    elif history.empty:
        print(f"No map covers {x:.10g}, {y:.10g}: no ray reaches it, or there are no maps yet (see `vspmon status`).")
    else:
        print(f"The cell at {history['x'].iloc[0]:.10g}, {history['y'].iloc[0]:.10g}. Pressures are in MPa.")
        shown = history[["survey", "date", *_SHOWN, "dp_resolved", "ds_resolved"]].assign(date=history["date"].dt.date)
        print_table(shown.round(dict.fromkeys(_SHOWN, 3) | {"dp": 2, "dp_sd": 2}))

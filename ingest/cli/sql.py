"""vspmon sql"""

import textwrap
from typing import Annotated

import typer

from ingest.cli.options import HERE, SiteFolder, TableFile
from monitor.errors import InputError


def command(
    query: Annotated[
        str | None, typer.Argument(metavar="QUERY", help="One SELECT; without it, the views are listed.")
    ] = None,
    output: TableFile = None,
    site: SiteFolder = HERE,
) -> None:
    """Run a read-only query. The views named current_* give the current results."""
    from ingest.cli.printing import print_table
    from monitor import open_site
    from monitor.store.schema import views

    if query is None:
        for name, view in sorted(views().items()):
            print(textwrap.fill(f"{name}: {', '.join(view.selected_columns.keys())}", 100, subsequent_indent="    "))
        return
    with open_site(site) as opened:
        table = opened.sql(query)
    if output is None:
        print_table(table)
    else:
        from ingest.exporting import export_table

        if output.suffix.lower() == ".parquet":
            for place, (name, values) in enumerate(table.items()):
                if name in table.columns[:place] or (
                    values.dtype == object and values.dropna().map(type).nunique() > 1
                ):
                    raise InputError(
                        f"{output}: the column {name!r} comes twice, or mixes text and numbers, which Parquet cannot "
                        "hold. Rename it with AS, or CAST it, or write a .csv."
                    )
        export_table(output, table)

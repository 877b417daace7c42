"""vspmon lineage"""

from typing import Annotated

import typer

from ingest.cli.options import HERE, SiteFolder


def command(
    version: Annotated[str, typer.Argument(metavar="VERSION", help="An id from `status`, or its start.")],
    site: SiteFolder = HERE,
) -> None:
    """Show the files, settings and versions behind a result."""
    from monitor.site.loading import read_site_file
    from monitor.store.opening import open_store
    from monitor.store.queries import lineage
    from monitor.store.reviews import list_reviews

    with open_store(read_site_file(site).folder) as store:
        ancestors, reviews = lineage(store, version), list_reviews(store)
    stored = {ancestor.version.id for ancestor in ancestors}
    for ancestor in ancestors:
        made, recipe = ancestor.version, ancestor.recipe
        print(f"{made.id}  {made.job} of {made.survey or made.well} ({'current' if made.current else 'not current'})")
        print(f"  made     {made.created} UTC by vspmon {made.package_version}, algorithm {made.algorithm}")
        for role, used in recipe.inputs.items():
            print(f"  input    {role}: {used if used in stored else 'not possible, and done without'}")
        for name, value in recipe.settings.items():
            print(f"  setting  {name} = {value}")
        for file in recipe.files.values():
            print(f"  file     {file.path}  sha256 {file.sha256}")
        for review in reviews[reviews["version"] == made.id].itertuples():
            print(f"  review   {review.verdict} by {review.reviewer} on {review.created} UTC: {review.comment}")
        print()

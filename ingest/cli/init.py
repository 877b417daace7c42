"""vspmon init"""

from ingest.cli.options import HERE, SiteFolder
from monitor.errors import InputError


def command(site: SiteFolder = HERE) -> None:
    """Write a commented site.toml."""
    from ingest.reference import site_template
    from monitor.site.loading import SITE_FILE

    path = site / SITE_FILE
    if path.exists():
        raise InputError(f"{path} already exists. Edit it, or give another folder with --site.")
    site.mkdir(parents=True, exist_ok=True)
    path.write_text(site_template(), encoding="utf-8")
    print(f"Wrote {path}. Put your well's name and position in it, then add a survey with `vspmon add`.")

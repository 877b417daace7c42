"""vspmon move-database"""

from ingest.cli.options import HERE, SiteFolder


def command(site: SiteFolder = HERE) -> None:
    """Move the tables from monitor.db to the PostgreSQL database at VSPMON_DATABASE_URL."""
    from monitor.site.loading import read_site_file
    from monitor.store.opening import move_to_server

    address = move_to_server(read_site_file(site).folder)
    print(f"The tables are now in {address}. The old file is kept as monitor.db.moved.")

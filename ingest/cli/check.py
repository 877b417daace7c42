"""vspmon check"""

import typer

from ingest.cli.options import HERE, SiteFolder


def command(site: SiteFolder = HERE) -> None:
    """Verify every stored array and row."""
    from ingest.cli.printing import progress_bar
    from monitor.site.loading import read_site_file
    from monitor.store.checking import check_store
    from monitor.store.opening import open_store
    from monitor.store.surveys import SURVEY_JOB
    from monitor.text import plural

    with open_store(read_site_file(site).folder) as store, progress_bar("Checking") as advance:
        findings = check_store(store, advance)
    for fault in findings.database_faults:
        print(f"The database is damaged: {fault}. Restore it from a backup.")
    for version, damage in findings.damaged:
        if not version.current:
            cure = "It is not current: restore it from a backup, or remove it with `vspmon prune`."
        elif version.job == SURVEY_JOB:
            cure = "Add the same files again, with the same name and date, or restore it from a backup."
        else:
            cure = "`vspmon run` will compute it again."
        print(f"{version.job} of {version.survey or version.well} ({version.id}) is damaged: {damage}. {cure}")
    if findings.database_faults or findings.damaged:
        raise typer.Exit(1)
    print(f"Checked {plural(findings.versions_checked, 'version')}: every array and row is as it was stored.")

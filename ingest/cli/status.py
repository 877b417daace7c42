"""vspmon status"""

from ingest.cli.options import HERE, SiteFolder


def command(site: SiteFolder = HERE) -> None:
    """Say which results are current, stale, failed or not possible, and why."""
    import collections

    from ingest.job import read_site
    from ingest.plan import plan_steps
    from ingest.states import statuses
    from monitor.store.opening import open_store

    site_file = read_site(site)
    with open_store(site) as store:
        found = statuses(store, plan_steps(site_file, store))

    sections = collections.defaultdict(list)
    for step in sorted(
        found, key=lambda step: (step.survey.date.toordinal(), step.survey.id) if step.survey else (0, 0)
    ):
        role = "baseline" if step.survey is step.baseline else "monitor"
        title = f"Survey {step.subject} ({role}, {step.survey.date})" if step.survey else f"Well {step.subject}"
        sections[title].append(step)
    # A job is shown with its first product, which is what users ask for, where that has another name.
    names = {
        s: s.job.name + (f" ({s.job.exports[0]})" if s.job.exports and s.job.name not in s.job.exports else "")
        for s in found
    }
    width = max(map(len, names.values()), default=0)
    print(site_file.settings.name)
    for title, steps in sections.items():
        print(f"\n{title}")
        for step in steps:
            status = found[step]
            first, *notes = [
                status.version.id if status.state == "current" and status.version else "",
                *status.reason.splitlines(),
            ]
            first = first or (notes.pop(0) if notes else "")
            print(f"  {names[step]:{width}}  {status.state:12}  {first}", *notes, sep="\n" + " " * (width + 18))

    states = collections.Counter(status.state for status in found.values())
    print(f"\n{', '.join(f'{count} {state}' for state, count in states.items())}.")
    if not any(step.survey for step in found):
        print("The site has no surveys yet. Add one with `vspmon add`.")
    elif states["stale"] or states["failed"]:
        print("`vspmon run` brings the site up to date.")
    elif all(step.survey is step.baseline for step in found if step.survey):
        print("Maps of change need a second survey in the same well.")

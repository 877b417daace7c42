"""How long each page of the app takes to be drawn in Chromium: `python -m benchmarks.pages SITE`.

The time runs from the click in the navigation until the script has ended and every figure is on the screen.
"""

import statistics
import sys
import time
from pathlib import Path

import psutil

from app.frame import PAGES
from benchmarks.browser import chromium, open_tab, served, turn_to, wait_until_drawn

TARGET = 1.0  # s, once warm
WARM_VISITS = 5


def processor_seconds(processes: list[psutil.Process]) -> float:
    return float(sum(sum(process.cpu_times()[:2]) for process in processes if process.is_running()))


def main(site: Path) -> bool:
    """Prints the table, and returns whether every page meets the target."""
    titles = [page.title for page in PAGES]
    visits: dict[str, list[tuple[float, float, float]]] = {title: [] for title in titles}
    with served(site) as (address, server_id), chromium() as browser:
        page = open_tab(browser)
        page.goto(f"{address}/{PAGES[-1].path}")
        wait_until_drawn(page)
        server = psutil.Process(server_id)
        drawing = [child for child in psutil.Process().children(recursive=True) if "chrom" in child.name()]
        for title in titles * (1 + WARM_VISITS):
            before = time.perf_counter(), processor_seconds([server]), processor_seconds(drawing)
            turn_to(page, title)
            after = time.perf_counter(), processor_seconds([server]), processor_seconds(drawing)
            visits[title].append((after[0] - before[0], after[1] - before[1], after[2] - before[2]))

    print(f"| Page | First visit, s | Warm, s (median of {WARM_VISITS}) | Server CPU, s | Browser CPU, s |")
    print("|---|---|---|---|---|")
    slowest = 0.0
    for title, (first, *warm) in visits.items():
        medians = [statistics.median(figures) for figures in zip(*warm, strict=True)]
        slowest = max(slowest, medians[0])
        print(f"| {title} | {' | '.join(f'{seconds:.2f}' for seconds in (first[0], *medians))} |")
    print(f"\nThe slowest warm page takes {slowest:.2f} s; the target is {TARGET:g} s.")
    return slowest <= TARGET


if __name__ == "__main__":
    sys.exit(not main(Path(sys.argv[1])) if len(sys.argv) == 2 else __doc__)

"""Writes a simulated site as a contractor and an operator would deliver it: SEG-Y, LAS, tables, maps and site.toml."""

import datetime
import json
from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from itertools import islice
from pathlib import Path

import numpy as np
import pandas as pd

from ingest.writers.segy import write_segy
from monitor.arrays import Floats, Traces
from monitor.errors import InputError
from monitor.simulation import earth
from monitor.simulation.acquisition import Acquisition
from monitor.simulation.earth import Earth, Leak
from monitor.simulation.survey import SimulatedSurvey
from monitor.site.loading import SITE_FILE
from monitor.store.database import ARRAY_FOLDER

INPUTS = "simulated"  # the folder within the site that holds everything but site.toml
MARKER = "ABOUT.txt"
CRS = "EPSG:32633"
WELLHEAD, ELEVATION = (412_000.0, 5_831_000.0), 42.0
BASELINE_DATE, YEARS_APART = datetime.date(2021, 5, 10), 2
AGES = (0.45, 1.0)
PLAN = Acquisition(shots=96, farthest_offset=1000.0, duration=1.2)  # as small as still gives a clear plume
CHECKSHOT_ERROR = 3e-4  # s
RECORDS_AT_ONCE = 20
SONIC_UNIT = 304_800.0  # a velocity in m/s is this over a slowness in microseconds per foot


@dataclass(frozen=True)
class DemoSurvey:
    """One survey's file, and the truth behind it."""

    name: str
    date: datetime.date
    path: Path
    earth: Earth

    def true_change(self, x: Floats, y: Floats) -> tuple[Floats, Floats]:
        """dp and ds at the site's own coordinates."""
        return self.earth.change(np.asarray(x) - WELLHEAD[0], np.asarray(y) - WELLHEAD[1])


def demo_surveys(folder: Path, ages: Sequence[float] = AGES, leak: Leak | None = None) -> list[DemoSurvey]:
    """The baseline, and a monitor for each age."""
    surveys = []
    for number, age in enumerate([0.0, *ages]):
        name = f"monitor{number}" if number else "baseline"
        date = BASELINE_DATE.replace(year=BASELINE_DATE.year + YEARS_APART * number)
        surveys.append(DemoSurvey(name, date, folder / INPUTS / f"{name}.sgy", Earth(age, leak)))
    return surveys


def claim_folder(folder: Path) -> None:
    """Mark a folder as the demo's, unless it holds anything that the demo would overwrite."""
    if (folder / INPUTS / MARKER).is_file():
        return
    if folder.is_file() or any((folder / name).exists() for name in (SITE_FILE, ARRAY_FOLDER, INPUTS)):
        raise InputError(f"{folder} is in use, and not by the demo. Give it a new folder: `vspmon demo DIR`.")
    (folder / INPUTS).mkdir(parents=True)
    (folder / INPUTS / MARKER).write_text("`vspmon demo` simulated these files. Nothing in them was measured.\n")


def write_demo_site(
    folder: Path, plan: Acquisition | None = None, ages: Sequence[float] = AGES, leak: Leak | None = None, seed: int = 0
) -> list[DemoSurvey]:
    """Write the files of a site whose surveys are still to be added. An age of 0 is a repeat with no change.

    site.toml comes last, so a folder that has it has everything.
    """
    plan, inputs, surveys = plan or PLAN, folder / INPUTS, demo_surveys(folder, ages, leak)
    claim_folder(folder)
    _write_well(inputs, plan, seed)
    _write_histories(inputs, surveys)
    _write_maps(inputs, surveys)

    def record(number: int) -> None:
        survey = surveys[number]
        blocks = _trace_blocks(SimulatedSurvey(survey.earth, plan, seed * 100 + number))
        write_segy(
            survey.path, blocks, dt=plan.dt, elevation=ELEVATION, text=[f"SIMULATED {plan.sensor} VSP: {survey.name}"]
        )

    with ThreadPoolExecutor() as threads:
        list(threads.map(record, range(len(surveys))))
    (folder / SITE_FILE).write_text(_site_toml(plan, surveys), encoding="utf-8")
    return surveys


def _trace_blocks(survey: SimulatedSurvey) -> Iterator[tuple[Traces, pd.DataFrame]]:
    records, components = survey.records(), survey.plan.components
    while block := list(islice(records, RECORDS_AT_ONCE)):
        levels = np.repeat(np.concatenate([record.levels for record in block]), len(components))
        headers = {
            "shot": levels["shot"],
            "component": np.resize(components, len(levels)),
            "depth": levels["depth"],
            "source_elevation": ELEVATION - levels["source_z"],
        }
        for end in ("source", "receiver"):
            headers[f"{end}_x"], headers[f"{end}_y"] = (
                levels[f"{end}_x"] + WELLHEAD[0],
                levels[f"{end}_y"] + WELLHEAD[1],
            )
        yield np.concatenate([record.samples for record in block]).reshape(len(levels), -1), pd.DataFrame(headers)


def _write_well(inputs: Path, plan: Acquisition, seed: int) -> None:
    import lasio

    logs, path = earth.well_logs(seed), plan.well_path()
    las = lasio.LASFile()
    las.well.WELL = "MON-1"
    las.append_curve("DEPT", np.interp(logs.depth, path.depth, path.md), unit="M", descr="Measured depth")
    las.append_curve("DT", SONIC_UNIT / logs.vp, unit="US/F", descr="P slowness")
    las.append_curve("DTS", SONIC_UNIT / logs.vs, unit="US/F", descr="S slowness")
    las.append_curve("RHOB", logs.density / 1000, unit="G/C3", descr="Bulk density")
    las.append_curve("PHIE", logs.porosity, unit="V/V", descr="Effective porosity")
    las.write(str(inputs / "MON-1.las"), fmt="%.3f", STEP=0 if plan.inclination else None)
    depth = np.arange(100.0, logs.depth.max(), 50)
    time = Earth().layers.vertical_time(depth) + np.random.default_rng(seed).normal(0, CHECKSHOT_ERROR, len(depth))
    pd.DataFrame({"tvd (m)": depth, "owt (s)": time.round(4)}).to_csv(inputs / "checkshots.csv", index=False)
    if plan.inclination:
        stations = path[path.depth <= logs.depth.max() + 30][::30]
        stations[["md", "inclination", "azimuth"]].to_csv(inputs / "deviation.csv", index=False)


def _write_histories(inputs: Path, surveys: list[DemoSurvey]) -> None:
    """Injected tonnes and the injector's gauge, every quarter of a year. Both agree with the simulated earth."""
    dates = pd.date_range(surveys[0].date, surveys[-1].date, freq=pd.DateOffset(months=3))
    days, known = [date.toordinal() for date in dates], [survey.date.toordinal() for survey in surveys]
    tonnes = np.interp(days, known, [survey.earth.mass() for survey in surveys])
    ages = np.interp(days, known, [survey.earth.age for survey in surveys])
    pressure = [earth.reservoir_model().pore_pressure + Earth(age).change(*np.array(earth.INJECTOR))[0] for age in ages]
    pd.DataFrame({"date": dates, "tonnes": tonnes.round()}).to_csv(inputs / "injected.csv", index=False)
    pd.DataFrame({"date": dates, "pressure": np.round(pressure, 2)}).to_csv(inputs / "gauge.csv", index=False)


def _write_maps(inputs: Path, surveys: list[DemoSurvey]) -> None:
    import geopandas
    from shapely import LineString, Point, Polygon, affinity

    def write(name: str, shapes: dict[str, Point | LineString | Polygon]) -> None:
        placed = geopandas.GeoSeries(list(shapes.values()), crs=CRS).translate(*WELLHEAD)
        geopandas.GeoDataFrame({"name": list(shapes)}, geometry=placed).to_file(inputs / f"{name}.geojson")

    fault = LineString([(-520, -130), (-300, -280), (-40, -390), (190, -540)])
    write("field", {"Old well A": Point(-310, 270), "Old well B": Point(330, 220), "South fault": fault})
    write(
        "permit", {"Storage permit": Polygon([(-430, -90), (-400, 400), (180, 430), (450, 60), (390, -380), (0, -330)])}
    )
    for survey in surveys[1:]:
        # A forecast that has the size about right, but knows nothing of the channel and too little of the dip
        length, width = np.sqrt(max(survey.earth.age, 0.05)) * np.array(earth.PLUME_AXES)
        ellipse = affinity.scale(Point(0, 0.25 * length).buffer(1), 1.1 * width, 0.9 * length)
        turned = affinity.rotate(ellipse, -earth.UPDIP, origin=(0, 0), use_radians=True)
        write(f"forecast_{survey.date.year}", {"Forecast": affinity.translate(turned, *earth.INJECTOR)})


def _site_toml(plan: Acquisition, surveys: list[DemoSurvey]) -> str:
    def table(header: str, **values: object) -> str:
        written = {key: v if isinstance(v, datetime.date) else json.dumps(v) for key, v in values.items() if v}
        return "\n".join([header, *(f"{key} = {value}" for key, value in written.items())])

    reservoir = earth.RESERVOIR.model_dump(exclude_unset=True)
    beds = reservoir.pop("beds")
    well = {"name": "MON-1", "x": WELLHEAD[0], "y": WELLHEAD[1], "elevation": ELEVATION, "logs": f"{INPUTS}/MON-1.las"}
    well["checkshots"] = f"{INPUTS}/checkshots.csv"
    injector = {"name": "INJ-1", "x": WELLHEAD[0] + earth.INJECTOR[0], "y": WELLHEAD[1] + earth.INJECTOR[1]}
    title = "# A simulated site: nothing here was measured. Change a setting and `vspmon run` to see what it does."
    tables = [
        table(title, name="Demo site (simulated)", crs=CRS, overlays=[f"{INPUTS}/field.geojson"]),
        table("[[wells]]", **well, deviation=plan.inclination and f"{INPUTS}/deviation.csv"),
        table("[velocity]", layer_bottoms=list(earth.LAYERS.bottom[: earth.SEAL + 1])),
        table("[reservoir]", **reservoir),
        *(table("[[reservoir.beds]]", **bed) for bed in beds),
        table("[operations]", permit_boundary=f"{INPUTS}/permit.geojson"),
        table("[[operations.injectors]]", **injector, table=f"{INPUTS}/injected.csv"),
        table("[[operations.gauges]]", **injector, table=f"{INPUTS}/gauge.csv"),
        *(
            table(
                "[[operations.predictions]]", date=survey.date, outline=f"{INPUTS}/forecast_{survey.date.year}.geojson"
            )
            for survey in surveys[1:]
        ),
    ]
    return "\n\n".join(tables) + "\n"

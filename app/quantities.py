"""Everything that can be mapped: where its numbers lie, and how they are to be shown."""

import functools
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from app import palette
from app.snapshot import Snapshot
from monitor.errors import NotPossible
from monitor.site.settings import Well
from monitor.store.surveys import Survey

METHODS = {"joint": "Waveforms (joint)", "landro": "Intercept and gradient (landro)"}  # the better one first
GRADIENT_CAUTION = "The gradient is a guess where a cell is seen over few angles, and false at a plume's edge."

_CLIPPED = 99.5  # percentile at which a colour scale ends
_SLIGHT = 0.15  # of the largest rise: a fall no larger than this gets no colours of its own


@dataclass(frozen=True)
class Source:
    """A column of a map, with that of its standard deviation."""

    product: str
    column: str
    sd: str | None = None


@dataclass(frozen=True)
class Quantity:
    label: str
    meaning: str
    source: Source
    colours: tuple[str, ...] = palette.SIGNED
    unit: str = ""
    factor: float = 1.0  # from the table's unit to `unit`
    since_baseline: bool = False  # it is a change, and so is zero in the baseline
    change: Source | None = None  # since the baseline, where a job measures that better than a subtraction would
    resolved: str | None = None
    least: float = 0.0  # the scale reaches at least this far, or noise alone would fill it
    rows: tuple[tuple[str, str], ...] = ()  # which of the product's, as ("method", "joint")
    classes: tuple[str, ...] = ()  # the values, if they are words

    @property
    def title(self) -> str:
        return f"{self.label}, {self.unit}" if self.unit else self.label

    def by(self, method: str) -> "Quantity":
        return replace(self, rows=(("method", method),))


def _estimate(label: str, meaning: str, name: str, **style: Any) -> Quantity:
    source = Source("estimates", name, f"{name}_sd")
    return replace(Quantity(label, meaning, source, since_baseline=True, resolved=f"{name}_resolved"), **style)


def _attribute(label: str, meaning: str, name: str, *, has_sd: bool = True) -> Quantity:
    own = Source("ava", name, f"{name}_sd" if has_sd else None)
    change = Source("differences", f"d_{name}", f"d_{name}_sd" if has_sd else None)
    return Quantity(label, meaning, own, palette.LEVEL, change=change, least=0.01)


def _change(label: str, meaning: str, product: str, name: str, colours: tuple[str, ...] = palette.SIGNED) -> Quantity:
    return Quantity(label, meaning, Source(product, name), colours, since_baseline=True)


QUANTITIES = {
    "ds": _estimate(
        "CO₂ saturation", "The share of the pore space that CO₂ has filled since the baseline.", "ds",
        colours=palette.CO2, unit="% of pores", factor=100.0, least=20.0,
    ),
    "dp": _estimate("Pore pressure change", "The rise in pressure since the baseline.", "dp", unit="MPa", least=3.0),
    "p_co2": _estimate(
        "Probability of CO₂", "The chance that saturation has risen by more than the method's threshold.", "ds",
        source=Source("estimates", "p_co2"), colours=palette.CO2, unit="%", factor=100.0, least=100.0,
    ),
    "amplitude": _attribute(
        "Reflection strength", "The reservoir's reflection coefficient: the farther from 0, the stronger.", "amplitude"
    ),
    "intercept": _attribute("Intercept", "I: the reflection of a wave that comes straight down.", "intercept"),
    "gradient": _attribute(
        "Gradient", f"G: how the reflection changes with the squared sine of the angle. {GRADIENT_CAUTION}", "gradient"
    ),
    "shear": _attribute(
        "Shear reflectivity", f"(I - G) / 2, which mostly follows pressure. {GRADIENT_CAUTION}", "shear", has_sd=False
    ),
    "sum": _attribute(
        "Intercept + gradient", f"I + G, which mostly follows the fluid. {GRADIENT_CAUTION}", "sum", has_sd=False
    ),
    "avo_class": Quantity(
        "AVO class", "The kind of reflection, by I and G.", Source("ava", "avo_class"), palette.LEVEL,
        classes=("1", "2p", "2", "3", "4"),
    ),
    "fold": Quantity("Fold", "How many reflections light the cell.", Source("ava", "fold"), palette.AMOUNT, "traces"),
    "proxy1": _change(
        "Pressure proxy", f"The change along the cross-plot's discriminator. {GRADIENT_CAUTION}", "differences",
        "proxy1",
    ),
    "proxy2": _change(
        "CO₂ proxy", "The change across the cross-plot's discriminator: as a rule, CO₂ makes it negative.",
        "differences", "proxy2",
    ),
    **{
        f"{mode}_change": replace(
            _change(f"{mode} waveform change", f"The rms change of the {wave}.", "changes", "change", palette.AMOUNT),
            source=Source("changes", "change", "noise"), rows=(("mode", mode),),
        )
        for mode, wave in (("PP", "reflected P wave"), ("PS", "converted wave"))
    },
    "image": Quantity(
        "Image amplitude", "The rms amplitude of the image at the reservoir.", Source("image_map", "amplitude"),
        palette.LEVEL, change=Source("image_changes", "d_amplitude"), least=0.01,
    ),
    "top_depth": Quantity(
        "Reservoir depth", "Its top, where the image matches the logs' synthetic.", Source("image_map", "top_depth"),
        palette.LEVEL, "m", least=4.0,
    ),
    "image_difference": _change(
        "Image difference", "The rms of the monitor's image less the baseline's.", "image_changes",
        "difference_amplitude", palette.AMOUNT,
    ),
    "nrms": _change(
        "Image NRMS", "How unlike the baseline's the image is, from 0 to 2.", "image_changes", "nrms", palette.AMOUNT
    ),
    "time_shift": replace(
        _change("Time shift", "How much later the reservoir's reflection comes.", "image_changes", "time_shift"),
        unit="ms", factor=1e3, least=1.0,
    ),
    "stacking_velocity": Quantity(
        "Stacking velocity", "From the surface down to the reservoir.", Source("stacking_velocity", "velocity"),
        palette.LEVEL, "m/s", least=10.0,
    ),
}  # fmt: skip


@dataclass(frozen=True)
class Scale:
    colours: tuple[str, ...]
    low: float
    high: float


def methods_of(site: Snapshot, survey: Survey) -> list[str]:
    """The methods that have estimates for a survey, the better one first."""
    return [method for method in METHODS if method in site.version_ids("estimates", survey)]


def cells(site: Snapshot, quantity: Quantity, survey: Survey, source: Source | None = None) -> pd.DataFrame:
    """`x`, `y`, `value`, `sd` and `resolved` of every lit cell."""
    source, rows = source or quantity.source, dict(quantity.rows)
    table = site.table(source.product, survey, job=rows.get("method"), **rows)
    values = table[source.column]
    if quantity.classes:
        values = values.map({name: number for number, name in enumerate(quantity.classes)})
    lit = table[["x", "y"]].assign(
        value=values.astype(float) * quantity.factor,
        sd=table[source.sd] * quantity.factor if source.sd else np.nan,
        resolved=table[quantity.resolved].astype(bool) if quantity.resolved else True,
    )
    if lit["value"].isna().all():
        raise NotPossible(f"No cell of {survey.name} has a value for this.")
    return lit.dropna(subset="value")


def compared(site: Snapshot, quantity: Quantity, earlier: Survey, later: Survey) -> list[pd.DataFrame]:
    """The cells of two surveys, and of the second less the first."""
    if quantity.since_baseline:
        before, after = _changes(site, quantity, earlier, later, quantity.source)
        return [before, after, less(after, before)]
    before, after = cells(site, quantity, earlier), cells(site, quantity, later)
    if quantity.change is None:
        return [before, after, less(after, before)]
    first, second = _changes(site, quantity, earlier, later, quantity.change)
    return [before, after, less(second, first)]


def _changes(
    site: Snapshot, quantity: Quantity, earlier: Survey, later: Survey, source: Source
) -> tuple[pd.DataFrame, pd.DataFrame]:
    after = cells(site, quantity, later, source)
    if earlier == site.baseline(later):
        return after.assign(value=0.0, sd=after["sd"] * 0, resolved=True), after
    return cells(site, quantity, earlier, source), after


def less(after: pd.DataFrame, before: pd.DataFrame) -> pd.DataFrame:
    both = after.merge(before, on=["x", "y"], suffixes=("", "_before"))
    return both[["x", "y"]].assign(
        value=both["value"] - both["value_before"],
        sd=np.hypot(both["sd"], both["sd_before"]),
        resolved=both["resolved"] & both["resolved_before"],
    )


@functools.lru_cache(maxsize=32)
def scales(site: Snapshot, quantity: Quantity, well: Well) -> tuple[Scale, Scale, Scale]:
    """For values, differences and standard deviations. They hold for all of a well's surveys."""
    own, differences = [], []
    for survey in site.surveys_in(well):
        try:
            own.append(cells(site, quantity, survey))
            if survey != site.baseline(well):
                differences.append(compared(site, quantity, site.baseline(well), survey)[2])
        except NotPossible:
            continue

    def span(maps: list[pd.DataFrame], column: str) -> tuple[float, float]:
        known = [each.loc[each["resolved"], column].dropna() for each in maps]
        ends = np.array(
            [np.percentile(values, [100 - _CLIPPED, _CLIPPED]) for values in known if len(values)] or [np.zeros(2)]
        )
        return float(ends.min()), float(ends.max())

    def centred(low: float, high: float) -> Scale:
        reach = max(-low, high, quantity.least) or 1.0
        return Scale(palette.SIGNED, -reach, reach)

    low, high = span(own, "value")
    if quantity.classes:
        values = Scale(quantity.colours, 0, len(quantity.classes) - 1)
    elif quantity.colours == palette.LEVEL:
        spare = max(quantity.least - (high - low), 0) / 2
        values = Scale(quantity.colours, low - spare, high + spare)
    elif quantity.colours == palette.SIGNED or low < -_SLIGHT * max(high, quantity.least):
        values = centred(low, high)
    else:
        values = Scale(quantity.colours, 0.0, max(high, quantity.least) or 1.0)
    doubt = max(span(own, "sd")[1], span(differences, "sd")[1])
    return values, centred(*span(differences, "value")), Scale(palette.DOUBT, 0.0, doubt or 1.0)

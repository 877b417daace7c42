"""Gamma and kappa of each layer, the receivers' couplings, and the empirical spreading law."""

from dataclasses import astuple

import numpy as np
import pandas as pd
from pydantic import Field

from ingest.job import Job
from ingest.work import Work
from monitor.arrays import Floats
from monitor.attenuation.direct_wave import LEAST_LEVELS, Selection, measure_direct_wave
from monitor.attenuation.gamma_kappa import fit_gamma_kappa, spread_over_offset
from monitor.attenuation.spreading_law import MAX_ANGLE, fit_spreading_law
from monitor.errors import NotPossible
from monitor.gather import offsets
from monitor.physics.rays import LayerModel
from monitor.robust import robust_sd
from monitor.site.section import Section
from monitor.store.array_files import StoredGather
from monitor.store.versions import Result


class Parameters(Section):
    shots: int = Field(50, ge=1, le=2000, description="Most shots used; they are spread evenly over offset")
    max_angle: float = Field(70.0, ge=5, le=85, description="Widest angle of a ray from the vertical, degrees")
    cycles: float = Field(1.5, ge=1, le=10, description="Length of the direct wave's window, in dominant periods")


def compute(work: Work, parameters: Parameters) -> Result:
    model, gathers = LayerModel.from_table(work.table("velocity")), work.gathers("oriented")
    chosen = [gathers[index] for index in spread_over_offset(shot_offsets(gathers), parameters.shots)]
    selection = Selection(parameters.max_angle, parameters.cycles, work.settings["fibre.gauge_length"])
    tables = [table for table in work.map(_measure, chosen, model, selection) if table is not None]
    if not tables:
        raise too_few_levels("attenuation", parameters.max_angle)
    traces = pd.concat(tables, ignore_index=True)
    [fit] = work.map(fit_gamma_kappa, [traces], model)

    law, by_law = fit_spreading_law(fit.amplitudes)
    amplitudes = fit.amplitudes.assign(predicted_by_law=by_law).drop(columns=["gather", "source_z"])
    products = {"attenuation": fit.layers, "couplings": fit.couplings, "direct_amplitudes": amplitudes}
    notes = _notes(fit.layers)
    if np.isfinite(law.nu):
        compared = amplitudes.dropna(subset="predicted_by_law")
        misfits = {
            name: robust_sd(np.log(compared.observed / compared[column]).to_numpy())
            for name, column in (("misfit", "predicted_by_law"), ("misfit_gamma_kappa", "predicted"))
        }
        products["spreading_law"] = pd.DataFrame([{"nu": law.nu, "beta": law.beta, **misfits}])
    else:
        notes.append(f"no spreading law: too few rays are steeper than {MAX_ANGLE:g} degrees")
    arrays = {"traces": traces.to_records(index=False), "selection": np.array(astuple(selection))}  # for `scattering`
    return Result(products, arrays=[work.output.save_array(*named) for named in arrays.items()], notes=notes)


def shot_offsets(gathers: list[StoredGather]) -> Floats:
    """Each gather's median offset, m."""
    return np.array([np.median(offsets(stored.levels.load())) for stored in gathers])


def too_few_levels(section: str, max_angle: float) -> NotPossible:
    return NotPossible(
        f"no shot has {LEAST_LEVELS} levels whose direct wave stands above the noise and lies within {max_angle:g} "
        f"degrees of the vertical (`max_angle` in [{section}])"
    )


def _measure(stored: StoredGather, model: LayerModel, selection: Selection) -> pd.DataFrame | None:
    wave = measure_direct_wave(stored.load(), model, selection)
    return wave and wave.table()


def _notes(layers: pd.DataFrame) -> list[str]:
    def spans(rows: pd.DataFrame) -> str:
        return ", ".join(f"{top:.0f}-{bottom:.0f} m" for top, bottom in zip(rows.top, rows.bottom, strict=True))

    notes = []
    if layers.kappa3.isna().all():
        notes.append("gamma3 and kappa3 are unresolved: they need shots at several offsets")
    if (unmeasured := layers.kappa1.isna()).any():
        notes.append(f"too few levels at {spans(layers[unmeasured])}: corrections there continue the nearest layer")
    if (negative := layers.flag == "negative").any():
        notes.append(f"kappa1 is negative at {spans(layers[negative])}")
    return notes


JOB = Job(
    name="attenuation",
    summary="Gamma and kappa of each layer, and the receivers' couplings, from the direct waves",
    scope="survey",
    algorithm=1,
    compute=compute,
    products=("attenuation", "couplings", "direct_amplitudes", "spreading_law"),
    parameters=Parameters,
    needs=("oriented", "velocity"),
    settings=("fibre.gauge_length",),
)

"""The split of each layer's measured gamma and kappa into spreading, scattering and intrinsic loss (Ahmadi, 4.6)."""

import numpy as np
import pandas as pd

from monitor.attenuation.direct_wave import LEAST_LEVELS, DirectWave, retrace, steep_enough
from monitor.attenuation.gamma_kappa import fit_gamma_kappa
from monitor.attenuation.log_beds import LogBeds
from monitor.attenuation.quality import quality_factor
from monitor.attenuation.stratigraphy import without_layering
from monitor.physics.rays import LayerModel
from monitor.robust import robust_sd

_PLANE_WAVE_ANGLE = 30.0  # degrees; on wider rays a plane wave no longer stands in for a point source's
_LEAST_IMPROVEMENT = 0.8  # of the losses' roughness from level to level, for the log to be believed
_LEAST_COVERAGE = 0.5  # of a layer's levels must be steeply lit, and of its depth logged


def refit_without_layering(
    traces: pd.DataFrame, wave: DirectWave, components: tuple[str, ...], log: LogBeds, model: LayerModel
) -> pd.DataFrame | None:
    """The gamma/kappa layers of the steep rays, once the log's effect on every trace is taken out.

    None unless that makes the losses clearly smoother along the well, which shows that the log does predict them.
    """
    steep = traces[steep_enough(retrace(model, traces), _PLANE_WAVE_ANGLE)]
    steep = steep[steep.groupby("gather").depth.transform("size") >= 2 * LEAST_LEVELS]
    if steep.empty:
        return None
    corrected = without_layering(steep, wave, components, log, model)
    if not _roughness(corrected) < _LEAST_IMPROVEMENT * _roughness(steep):
        return None
    return fit_gamma_kappa(corrected, model).layers


def _roughness(traces: pd.DataFrame) -> float:
    bends = traces.loss.groupby(traces.gather).diff().groupby(traces.gather).diff()
    return float(robust_sd(bends.dropna().to_numpy()))


def split_attenuation(
    vertical: pd.DataFrame, measured: pd.DataFrame | None, refitted: pd.DataFrame | None
) -> pd.DataFrame:
    """Add the split to the lines of vertical P waves. All three tables have a row for each layer, in one order.

    Intrinsic kappa is kappa1 - kappa_s, and the residual spreading gamma1 - gamma_s. kappa_s is the transmitted wave's,
    unless the layer was `refitted`: then it is all that the layering added to kappa1 at the receivers.
    """
    unknown = pd.DataFrame(np.nan, vertical.index, ["gamma1", "kappa1", "kappa1_sd", "levels"])
    measured, refitted = (unknown if table is None else table for table in (measured, refitted))
    seen = measured.kappa1.notna() & refitted.kappa1.notna() & (refitted.levels >= _LEAST_COVERAGE * measured.levels)
    seen &= vertical.coverage >= _LEAST_COVERAGE
    split = vertical.assign(
        gamma_scattering=vertical.gamma_transmitted,
        kappa_scattering=(measured.kappa1 - refitted.kappa1).where(seen, vertical.kappa_transmitted),
        basis=pd.Series(np.where(seen, "receivers", "transmission")).where(vertical.coverage > 0),
        kappa_intrinsic_sd=refitted.kappa1_sd.where(seen, np.hypot(measured.kappa1_sd, vertical.kappa_random_logs_sd)),
    )
    split["kappa_intrinsic"] = measured.kappa1 - split.kappa_scattering
    split["gamma_spreading"] = measured.gamma1 - split.gamma_scattering
    kappa, sd = split.kappa_intrinsic.to_numpy(float), split.kappa_intrinsic_sd.to_numpy(float)
    split["q_intrinsic"], split["q_intrinsic_sd"], split["flag"] = quality_factor(kappa, sd)
    for envelope in ("random", "fluctuation"):
        split[f"gamma_spreading_{envelope}"] = measured.gamma1 - split[f"gamma_{envelope}"]
        kappa = (measured.kappa1 - split[f"kappa_{envelope}"]).to_numpy(float)
        split[f"q_intrinsic_{envelope}"] = quality_factor(kappa, measured.kappa1_sd.to_numpy(float))[0]
    return split

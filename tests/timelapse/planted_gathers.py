"""Gathers made of a direct wave and the reservoir's two reflections, with known coefficients."""

import numpy as np

from monitor.attenuation.model import AttenuationModel
from monitor.gather import Gather, level_records
from monitor.physics.rays import LayerModel
from monitor.processing.moveouts import sensor_response
from monitor.timelapse.corrections import PathModel, Receivers, measure_receivers
from monitor.timelapse.reflections import Reflections, extract_reflections

LAYERS = LayerModel(*np.array([[500, 1000.0], [2300, 3100], [1100, 1650], [2100, 2350]]))
LOSSES = AttenuationModel(*np.array([[0.5, 1.5], [0.06, 0.04], [0, 0], [0, 0]]), frequency=40.0)
OVERBURDEN = PathModel(LAYERS, LOSSES, top=1000.0, dominant=36.0)
WINDOW = 1 / 6
DEPTHS = np.arange(400, 950, 12.0)


def coefficient(frequency, converted):
    """A top and a base."""
    return np.where(converted, -0.1, 0.15) * (
        1 - 0.7 * np.exp(-2j * np.pi * frequency * np.where(converted, 0.014, 0.01))
    )


def planted_gather(
    offset,
    *,
    number=1,
    depths=DEPTHS,
    true_depths=None,
    components=("Z", "R"),
    coupling=1.0,
    dt=0.002,
    inclination=0.0,
    noise=0.0,
):
    """Each shot number has its own wavelet, echo, strength and static."""
    random, count = np.random.default_rng(number), round(1.6 / dt)
    frequency = np.fft.rfftfreq(count, dt)
    relative = frequency / random.uniform(40, 55)
    source = (
        relative**2 * np.exp(-(relative**2)) * (1 + 0.3 * np.exp(-2j * np.pi * frequency * random.uniform(0.02, 0.04)))
    )
    source *= random.uniform(1e5, 3e5) * np.exp(
        1j * random.uniform(0, 1) - 2j * np.pi * frequency * random.uniform(0, 0.01)
    )

    def levels_at(depth):
        north = (depth - depth[0]) * np.tan(np.radians(inclination))
        return level_records(
            {
                "depth": depth,
                "source_x": 0.6 * offset,
                "source_y": 0.8 * offset,
                "source_z": 5,
                "receiver_y": north,
                "inclination": inclination,
            }
        )

    true = levels_at(depths if true_depths is None else true_depths)
    direct, spectra = OVERBURDEN.direct(true), 0
    for rays, strength, shear in (
        (direct, 1, False),
        (OVERBURDEN.reflected(true, "PP"), coefficient(frequency, False), False),
        (OVERBURDEN.reflected(true, "PS"), coefficient(frequency, True), True),
    ):
        wave = (
            source * strength * LOSSES.response(rays, frequency) * np.exp(-2j * np.pi * np.outer(rays.time, frequency))
        )
        spectra += sensor_response(components, true, rays.polarisation, shear)[..., None] * wave[:, None]
    samples = np.fft.irfft(spectra, count) * np.reshape(coupling, (-1, 1, 1))
    samples += random.normal(0, noise * np.abs(samples[-1]).max(), samples.shape)
    levels = levels_at(depths)
    levels["first_break"] = direct.time
    return Gather(number, samples.astype(np.float32), components, dt, 0.0, levels)


def reflections_of(gathers):
    receivers = Receivers.from_sums(measure_receivers(gather, OVERBURDEN) for gather in gathers)
    return Reflections.join(
        part for gather in gathers for part in extract_reflections(gather, OVERBURDEN, receivers, WINDOW)
    )

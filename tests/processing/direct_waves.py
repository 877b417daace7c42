"""Gathers whose arrivals are written down in closed form, so that their true times are known exactly."""

import numpy as np

from monitor.gather import Gather, level_records


def ricker(t, frequency):
    square = (np.pi * frequency * t) ** 2
    return (1 - 2 * square) * np.exp(-square)


def klauder(t, frequency, ratio=8.0):
    """A flat band about `frequency`, with side lobes that run far ahead."""
    low, high = 2 * frequency / (1 + ratio), 2 * frequency * ratio / (1 + ratio)
    return np.sinc((high - low) * t) * np.cos(np.pi * (high + low) * t) * np.exp(-((t * frequency / 12) ** 2))


def narrow_klauder(t, frequency):
    return klauder(t, frequency, ratio=2.5)


def damped_sine(t, frequency):
    t = np.maximum(t, 0) * frequency
    return 1.5 * np.sin(2 * np.pi * t) * np.exp(-1.8 * t)


def berlage(t, frequency):
    """Emergent: the second lobe is the largest."""
    t = np.maximum(t, 0) * frequency
    return 6 * t * np.sin(2 * np.pi * t) * np.exp(-2.2 * t)


def planted_gather(
    wavelet=damped_sine, frequency=40.0, dt=0.002, depth=None, offset=100.0, noise=0.01, tube=0.0, three=False, seed=0
):
    """A gather in rock of 2500 m/s, with a reflection, and the direct wave's times. Amplitudes are near 1."""
    random = np.random.default_rng(seed)
    depth = np.arange(300.0, 900, 15) if depth is None else np.asarray(depth, float)
    distance = np.hypot(depth, offset)
    time, echo = distance / 2500, np.hypot(2 * depth.max() + 100 - depth, offset) / 2500
    t = np.arange(0, 2 * time.max() + 12 / frequency, dt)
    direct = wavelet(t - time[:, None], frequency)
    later = -0.15 * wavelet(t - echo[:, None], frequency)
    later += tube * ricker(t - (offset / 1500 + depth / 1450 + 2 / frequency)[:, None], frequency / 2)
    traces = [direct + later]
    if three:
        spin = random.uniform(0, 2 * np.pi, (len(depth), 1))
        radial = direct * (offset / distance)[:, None]
        traces = [direct * (depth / distance)[:, None] + later, radial * np.cos(spin), radial * np.sin(spin)]
    samples = np.stack(traces, axis=1)
    samples = (samples + noise * random.standard_normal(samples.shape)).astype(np.float32)
    levels = level_records({"shot": 1, "depth": depth, "source_x": offset})
    return Gather(1, samples, ("Z", "H1", "H2")[: len(traces)], dt, 0.0, levels), time

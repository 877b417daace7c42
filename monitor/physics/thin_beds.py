"""The reflection of a plane P wave from a stack of beds, with every multiple and conversion inside it.

Signs and the FFT convention are those of `monitor.physics.reflection`. Time zero is the reflection from the top.
"""

import numpy as np

from monitor.arrays import Complexes, Floats
from monitor.physics.reflection import Medium, Modes, vertical_slowness, zoeppritz

BLOCK_VALUES = 8192  # the recursion's arrays then stay in the processor's cache


def thin_bed_response(
    stack: Medium, thickness: Floats, slowness: Floats, frequency: Floats
) -> tuple[Complexes, Complexes]:
    """The upgoing P and S waves at the top of the beds, each [..., slowness, frequency], for a unit downgoing P wave.

    `stack` is [..., layer]: the half-space above, the beds, and the half-space below. `thickness` (m) is that of the
    beds alone, [bed] or [..., bed]. `slowness` (s/m, horizontal) is a vector, or [..., slowness] if each stack has its
    own. `frequency` (Hz) is a vector, and not negative.

    A bed half a wavelength thick cannot be seen:

    >>> stack = Medium.of(np.array([3000, 2000, 3000]), np.array([1500, 1000, 1500]), 2300)
    >>> pp, ps = thin_bed_response(stack, np.array([20.0]), np.zeros(1), np.array([25.0, 50.0]))
    >>> np.abs(pp).round(3)
    array([[0.385, 0.   ]], dtype=float32)
    """
    layers = stack.vp.shape[-1]
    states = np.broadcast_shapes(stack.vp.shape[:-1], thickness.shape[:-1], slowness.shape[:-1])
    shape = (*states, slowness.shape[-1])

    def columns(values: Floats, width: int) -> Floats:
        """[layer, ray]: a ray is one pair of state and slowness."""
        return np.broadcast_to(values[..., None, :], (*shape, width)).reshape(int(np.prod(shape)), width).T

    vp, vs, density = (columns(values, layers) for values in stack)
    thickness, slowness = columns(thickness, layers - 2), np.broadcast_to(slowness, shape).ravel()
    omega = (2 * np.pi * frequency).astype(np.float32)[:, None]
    response = np.empty((2, len(slowness), len(omega)), np.complex64)
    for rays in _blocks(len(slowness), layers):
        p = slowness[rays]
        upper, lower = (Medium(vp[k, rays], vs[k, rays], density[k, rays]) for k in (slice(-1), slice(1, None)))
        interfaces = np.array([*zoeppritz(upper, lower, p), *zoeppritz(lower, upper, p)], np.complex64)
        times = [thickness[:, rays] * vertical_slowness(velocity[1:-1, rays], p) for velocity in (vp, vs)]
        for band in _blocks(len(omega), len(p)):
            top = _recursion(interfaces, times[0], times[1], omega[band])
            response[0, rays, band], response[1, rays, band] = top.pp.T, top.ps.T
    pp, ps = response.reshape(2, *shape, len(omega))
    return pp, ps


def _blocks(count: int, values_each: int) -> list[slice]:
    step = max(1, BLOCK_VALUES // values_each)
    return [slice(start, start + step) for start in range(0, count, step)]


def _recursion(interfaces: Complexes, p_time: Complexes, s_time: Complexes, omega: Floats) -> Modes:
    """Kennett's recursion from the bottom up, R = Rd + Tu R' (I - Ru R')^-1 Td. It is stable past critical angles."""
    response = Modes(*interfaces[0, :, -1:])
    for bed in reversed(range(len(p_time))):
        reflect_down, transmit_down, reflect_up, transmit_up = (Modes(*modes) for modes in interfaces[:, :, bed])
        p, s = _delay(p_time[bed], omega), _delay(s_time[bed], omega)
        both = p * s
        below = Modes(response.pp * p * p, response.ps * both, response.sp * both, response.ss * s * s)
        returned = _chain(_chain(transmit_down, _reverberation(_chain(below, reflect_up))), _chain(below, transmit_up))
        response = Modes(*(direct + late for direct, late in zip(reflect_down, returned, strict=True)))
    return response


def _delay(time: Complexes, omega: Floats) -> Complexes:
    """exp(-i omega time), from real functions, which NumPy computes many times faster."""
    phase = time.real.astype(np.float32) * -omega
    factor = np.empty(phase.shape, np.complex64)
    factor.real, factor.imag = np.cos(phase), np.sin(phase)
    if time.imag.any():
        factor *= np.exp(time.imag.astype(np.float32) * omega)
    return factor


def _chain(first: Modes, second: Modes) -> Modes:
    """What a wave becomes when `first` and then `second` scatter it."""
    return Modes(
        pp=first.pp * second.pp + first.ps * second.sp,
        ps=first.pp * second.ps + first.ps * second.ss,
        sp=first.sp * second.pp + first.ss * second.sp,
        ss=first.sp * second.ps + first.ss * second.ss,
    )


def _reverberation(round_trip: Modes) -> Modes:
    """The sum of any number of round trips, (I - round_trip)^-1."""
    pp, ss = 1 - round_trip.pp, 1 - round_trip.ss
    determinant = pp * ss - round_trip.ps * round_trip.sp
    scale = determinant.conj() * (1 / (determinant.real**2 + determinant.imag**2))  # faster than a complex division
    return Modes(ss * scale, round_trip.ps * scale, round_trip.sp * scale, pp * scale)

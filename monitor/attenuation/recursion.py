"""Plane P and SV waves through thousands of beds, with every multiple and conversion (Ahmadi, section 4.3).

The thesis multiplies 4x4 propagators, which overflows once a wave is evanescent. Kennett's recursion of reflection
matrices has decaying exponentials only. Signs and the FFT convention are those of `monitor.physics.reflection`.
"""

from itertools import accumulate, pairwise
from typing import TypeAlias

import numpy as np

from monitor.arrays import Complexes, Floats, Integers
from monitor.kernel import kernel
from monitor.physics.reflection import Medium, vertical_slowness, zoeppritz

Matrix: TypeAlias = tuple[complex, complex, complex, complex]  # pp, ps, sp, ss: incident wave first


def stack_response(
    stack: Medium, thickness: Floats, slowness: float, step: float, count: int
) -> tuple[Complexes, Complexes]:
    """Reflection and transmission, each [frequency, incident (P, S), scattered (P, S)], of waves from above.

    `stack` holds the half-space above, the beds and the half-space below; `thickness` (m) the beds alone. The `count`
    frequencies lie `step` Hz apart from 0. Coefficients are scaled so that their squares are shares of the incident
    energy flux (eq. 4.13); they are 0 for a wave that is evanescent in its half-space.

    >>> stack = Medium.of(np.array([3000, 2000, 3000]), np.array([1500, 1000, 1500]), 2300)
    >>> reflected, transmitted = stack_response(stack, np.array([20.0]), 0.0, 25.0, 3)
    >>> (np.abs(transmitted[:, 0, 0]) ** 2).round(3)
    array([1.   , 0.852, 1.   ])
    """
    interfaces, vertical, delay = _beds(stack, thickness, slowness)
    response = np.zeros((2, count, 4), complex)
    _recursion(interfaces, np.ones_like(delay), np.exp(-2j * np.pi * step * delay), response)

    ends = stack.layer(np.s_[:: len(stack.vp) - 1])
    flux = np.sqrt(ends.density[:, None] * np.column_stack([ends.vp, ends.vs]) ** 2 * vertical[[0, -1]].real)
    incident = np.where(flux[0] > 0, flux[0], np.inf)[:, None]
    reflected, transmitted = response.reshape(2, count, 2, 2) * flux[:, None, None, :] / incident
    return reflected, transmitted


def waves_within(
    stack: Medium, thickness: Floats, slowness: float, step: float, count: int, beds: Integers, damping: float
) -> Complexes:
    """Displacements [(down, up), bed, frequency, (P, S)] at the tops of some beds, under a unit P wave from above.

    `beds` are rising indices into `thickness`. Time runs from the direct P wave's arrival there. The response is
    that of a signal damped by exp(-damping t), so that late arrivals do not wrap around.
    """
    interfaces, _, delay = _beds(stack, thickness, slowness)
    first, turn = np.exp(-damping * delay), np.exp(-2j * np.pi * step * delay)
    response, parts = np.zeros((2, count, 4), complex), []
    for top, bottom in reversed(list(pairwise([0, *(beds + 1), len(interfaces)]))):
        _recursion(interfaces[top:bottom], first[top:bottom], turn[top:bottom], response)
        parts.append(response.reshape(2, count, 2, 2).copy())
    reflection, transmission = np.array(parts[::-1]).swapaxes(0, 1)
    down = np.array(list(accumulate(transmission[:-1], np.matmul)))[:, :, :1]
    arrival = np.cumsum(delay[:, 0].real)[beds]
    advance = np.exp(np.outer(arrival, damping + 2j * np.pi * step * np.arange(count)))
    return np.stack([down, down @ reflection[1:]])[..., 0, :] * advance[..., None]


def _beds(stack: Medium, thickness: Floats, slowness: float) -> tuple[Complexes, Complexes, Complexes]:
    """Each interface's coefficients; each medium's vertical slownesses; and the delays above each interface, s."""
    p, upper, lower = np.array(slowness), stack.layer(slice(-1)), stack.layer(slice(1, None))
    interfaces = np.array([*zoeppritz(upper, lower, p), *zoeppritz(lower, upper, p)]).transpose(2, 0, 1)
    vertical = vertical_slowness(np.column_stack([stack.vp, stack.vs]), p)
    return np.ascontiguousarray(interfaces), vertical, vertical[:-1] * np.concatenate([[0.0], thickness])[:, None]


@kernel
def _recursion(interfaces: Complexes, first: Complexes, turn: Complexes, response: Complexes) -> None:
    """From the bottom up: X = Td (I - R Ru)^-1 enters the bed, so T <- X T and R <- Rd + X R Tu.

    `response` [(R, T), frequency, mode] brings in the R of what lies below. The phase factors through the bed above
    each interface start at `first`, and are multiplied by `turn` from each frequency to the next.
    """
    for frequency in range(response.shape[1]):
        for mode in range(4):
            response[1, frequency, mode] = 1.0 if mode in (0, 3) else 0.0
    for index in range(len(interfaces) - 1, -1, -1):
        reflect_down, transmit_down = _matrix(interfaces[index, 0]), _matrix(interfaces[index, 1])
        reflect_up, transmit_up = _matrix(interfaces[index, 2]), _matrix(interfaces[index, 3])
        p, s = first[index, 0], first[index, 1]
        for frequency in range(response.shape[1]):
            below = _matrix(response[0, frequency])
            entering = _chain(transmit_down, _reverberation(_chain(below, reflect_up)))
            back = _chain(_chain(entering, below), transmit_up)
            through = _chain(entering, _matrix(response[1, frequency]))
            going, returning = (p, p, s, s), (p, s, p, s)
            for mode in range(4):
                response[0, frequency, mode] = going[mode] * (reflect_down[mode] + back[mode]) * returning[mode]
                response[1, frequency, mode] = going[mode] * through[mode]
            p, s = p * turn[index, 0], s * turn[index, 1]


@kernel
def _matrix(row: Complexes) -> Matrix:
    return row[0], row[1], row[2], row[3]


@kernel
def _chain(a: Matrix, b: Matrix) -> Matrix:
    return a[0] * b[0] + a[1] * b[2], a[0] * b[1] + a[1] * b[3], a[2] * b[0] + a[3] * b[2], a[2] * b[1] + a[3] * b[3]


@kernel
def _reverberation(trip: Matrix) -> Matrix:
    """The sum of any number of round trips, (I - trip)^-1."""
    determinant = (1 - trip[0]) * (1 - trip[3]) - trip[1] * trip[2]
    scale = determinant.conjugate() * (1 / (determinant.real**2 + determinant.imag**2))
    return (1 - trip[3]) * scale, trip[1] * scale, trip[2] * scale, (1 - trip[0]) * scale

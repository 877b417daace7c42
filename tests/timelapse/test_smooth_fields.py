import numpy as np
import pytest
import scipy

from monitor.grid import Grid
from monitor.timelapse.smooth_fields import Banded, MapPrior, interpolation


@pytest.mark.parametrize(("columns", "rows"), [(7, 11), (12, 2), (3, 9)])
def test_the_banded_solver_agrees_with_a_dense_inverse(columns, rows):
    nodes, random = Grid(10.0, 0, 0, columns, rows), np.random.default_rng(0)
    mixing = scipy.sparse.block_diag(random.normal(size=(nodes.size, 2, 2)), format="csr")
    precision = MapPrior(nodes, np.array([2.0, 0.5]), np.array([60.0, 30.0])).precision + mixing.T @ mixing
    banded, inverse, right = (
        Banded(precision, 2),
        np.linalg.inv(precision.toarray()),
        random.normal(size=(2 * nodes.size, 3)),
    )
    np.testing.assert_allclose(banded.solve(right), inverse @ right, atol=1e-9)
    np.testing.assert_allclose(
        banded.covariance(), np.einsum("ninj->nij", inverse.reshape(nodes.size, 2, -1, 2)), atol=1e-9
    )


def test_a_map_has_the_variance_and_the_reach_that_it_was_given():
    nodes = Grid(10.0, -25, -25, 51, 51)
    prior, centre = MapPrior(nodes, np.array([3.0]), np.array([120.0])), int(nodes.index(0, 0))
    covariance = Banded(prior.precision).solve(np.eye(1, nodes.size, centre)[0])
    assert prior.variance(0)[centre] == pytest.approx(9, rel=0.05)
    matern = np.sqrt(8) * scipy.special.k1(np.sqrt(8))
    assert covariance[nodes.index(120, 0)] / covariance[centre] == pytest.approx(matern, rel=0.05)


def test_interpolation_reproduces_a_plane():
    nodes, (x, y) = Grid(30.0, 20_000, -4, 6, 9), np.random.default_rng(0).uniform(0, 100, (2, 50))
    plane = np.array([2.0, -3.0]) @ nodes.centres()
    np.testing.assert_allclose(interpolation(nodes, x + 6e5, y) @ plane, 2 * (x + 6e5) - 3 * y)

"""The manual's recipes for PyTorch and JAX. Both are large, so pytest runs this only by name."""

import jax
import numpy as np
import pytest
import torch
from geographiclib.geodesic import Geodesic
from jax.test_util import check_grads

import geodesic_core as geo
from tests.helpers.examples import FITTING, TENSORS, run_examples
from tests.helpers.pairs import pairs

# Random pairs, a pair across the antimeridian, and one from near a pole.
ROWS = np.column_stack([pairs("random", 6), [10, 179.5, 11, -179], [89.9, 0, 20, 100]])
METRES = [Geodesic.WGS84.Inverse(*row)["s12"] for row in ROWS.T.tolist()]
EQUAL = np.array([[5.0], [6], [5], [6]])


@pytest.fixture(scope="module")
def names():
    gradient = FITTING.partition("## Locating a source")[0]
    return run_examples(gradient + TENSORS, "PyTorch and JAX")


def test_pytorch(names):
    distance, rows = names["Distance"].apply, torch.tensor(ROWS, requires_grad=True)
    np.testing.assert_allclose(distance(*rows).detach(), METRES, 0, 3e-8)
    assert torch.autograd.gradcheck(lambda x: distance(*x), rows, eps=1e-5, atol=1e-2, rtol=1e-6)
    assert distance(*rows.float()[:, 0]).dtype == torch.float32
    assert distance(*rows.half()).isfinite().all()
    one = torch.tensor(5.0, requires_grad=True)
    assert torch.autograd.grad(distance(torch.tensor(3), one, *rows[2:]).sum(), one)[0].isfinite()
    equal = torch.tensor(EQUAL, requires_grad=True)
    distance(*equal).sum().backward()
    assert not equal.grad.any()


def test_jax(names):
    distance = names["distance"]
    with jax.enable_x64():
        rows = jax.numpy.array(ROWS)
        for each in distance, jax.jit(distance), jax.vmap(distance):
            np.testing.assert_allclose(each(*rows), METRES, 0, 3e-8)
            check_grads(lambda x, f=each: f(*jax.numpy.array(x)), [rows], 1, eps=1e-5, rtol=1e-6)
        assert np.isfinite(jax.grad(lambda lat: distance(lat, 4.0, *rows[2:]).sum())(3.0))
        assert not jax.grad(lambda x: distance(*x).sum())(EQUAL).any()


def test_what_cannot_be_read_gets_advice_that_fits():
    with pytest.raises(TypeError, match=r"lat1 is a tensor that requires a gradient.*Fitting"):
        geo.distance(torch.ones(2, requires_grad=True), 0, 0, 0)
    with pytest.raises(TypeError, match=r"lat1 has the dtype torch.bfloat16.*float32"):
        geo.distance(torch.ones(2).bfloat16(), 0, 0, 0)
    halves = jax.numpy.ones(2, "bfloat16")
    with pytest.raises(TypeError, match=r"lon1 has the dtype bfloat16.*float32"):
        geo.distance(0, halves, 0, 0)
    assert geo.distance(0, halves.astype("float32"), 0, 0)[0] == pytest.approx(111319.490793)

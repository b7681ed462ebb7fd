import math
from decimal import Decimal

import haversine as peer
import numpy as np
import pytest

from geodesic_core.compat import haversine as ours
from tests.helpers.compare import assert_same_signature, cases, check
from tests.helpers.pairs import pairs

ROWS = np.transpose(pairs("random", 200))
DATA = {"A": ROWS[:, :2], "B": ROWS[:, 2:]}


@cases("""
    [(u.name, u.value, str(u)) for u in Unit], [(d.name, d.value) for d in Direction]
    [haversine(a, b, unit) for a, b in zip(A.tolist(), B) for unit in (*Unit, "mi")]
    haversine((nan, 0), (0, 0)), haversine((90, -180), (-90, 180)), haversine((1, 2), (1, 2))
    haversine((100, 200), (0, -700), check=False), haversine((-300, 200), (0, 0), normalize=True)
    haversine((91, 0), (0, 0))
    haversine((0, 0), (0, -181))
    haversine((1, 2, 3), (0, 0))
    haversine(("1", 2), (0, 0))
    haversine((1, 2), (0, 0), "x")
    haversine_vector(A, B), haversine_vector(A.tolist(), pd.DataFrame(B), Unit.FEET)
    haversine_vector(A[:3], B, "nmi", comb=True), haversine_vector((1, 2), B, comb=True)
    haversine_vector((1, 2), (3, 4)), haversine_vector([(1, 2, 3), (nan, 2, 3)], [(3, 4, 5)] * 2)
    haversine_vector(3 * A, 5 * B, normalize=True), haversine_vector(3 * A, B[:9], comb=True, check=False)
    [haversine_vector(np.ma.array(A[:2], mask=[[0, 0], [1, 1]]), B[:2], normalize=n) for n in (False, True)]
    haversine_vector(A, B[:3])
    haversine_vector(A * [2, 1], B)
    haversine_vector(A, B * [1, 2], comb=True)
    haversine_vector([], [])
    [inverse_haversine((48, 2), 32, d, u) for d in (*Direction, 1, -7) for u in ("km", Unit.MILES)]
    inverse_haversine((0, 179), 500, Direction.EAST, normalize_output=True)
    inverse_haversine_vector(A, 50 * B[:, 0], B[:, 1], normalize_output=True)
    inverse_haversine_vector((0, 17), [500], [Direction.WEST], "m")
    inverse_haversine_vector((0, 179), 500, 1)
    inverse_haversine_vector(A, [500], [1])
""")
def test_same_as_haversine(expression):
    check(expression, vars(ours) | DATA, vars(peer) | DATA, 1e-8)


@pytest.mark.parametrize("name", [name for name in ours.__all__ if name.islower()])
def test_signatures(name):
    assert_same_signature(getattr(ours, name), peer.haversine.__globals__[name])


@pytest.mark.parametrize("unit", list(ours.Unit))
def test_a_single_pair_has_the_peers_bits(unit):
    ends = (45.7597, 4.8422), (48.8567, 2.3508)
    expected = peer.haversine(*ends, unit.value)
    assert ours.haversine(*ends, unit) == ours.haversine_vector(*ends, unit)[0] == expected


def test_listed_differences():
    west = (0, -180), 1, ours.Direction.WEST, "deg"
    assert ours.inverse_haversine(*west) == pytest.approx((0, 179))
    assert ours.inverse_haversine_vector(west[0], [1], [west[2]], "deg")[1] == pytest.approx([179])
    assert ours.haversine((Decimal(0), Decimal(1)), (0, 0), "deg") == pytest.approx(1)
    antipodes = (65.09034271683089, -121.96981239217565), (-65.0903427168311, 58.03018760782425)
    assert ours.haversine(*antipodes, "rad") == pytest.approx(math.pi)
    assert ours.haversine_vector(np.empty((0, 2)), np.empty((0, 2))).shape == (0,)

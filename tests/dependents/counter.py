"""A plugin for pytest that puts the switch in again, and counts the calls that it answers."""

import os
from pathlib import Path

from geodesic_core import compat
from geodesic_core._native.compat.forwarder import Forwarder
from geodesic_core.compat._switch import patches

answered = 0


def counting_forwarder(quick, original, place):
    def counted(*arguments, **options):
        global answered
        answer = quick(*arguments, **options)
        answered += answer is not NotImplemented
        return answer

    return Forwarder(counted, original, place)


def pytest_unconfigure():
    Path(os.environ["COUNT_FILE"]).write_text(str(answered))


compat.uninstall()
patches.Forwarder = counting_forwarder
compat.install()

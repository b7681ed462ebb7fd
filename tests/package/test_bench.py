"""The benchmarks leave no public name out, and publish the right rows."""

import inspect

from bench import manual, sweep
from bench.records import Duel, for_maintainers, header, row
from bench.sweep_cases import DROP_INS, OURS
from tests.released.surface import public_names

# Results, flags and errors, which do no work; and what the base of geopy's distances leaves open.
IDLE = (
    "Result",
    "Position",
    "BoundingBox",
    "Error",
    "Flag",
    "Return",
    "Unit",
    "Direction",
    "simd_level",
)
IDLE += "Distance.measure", "Distance.destination"
IDLE += "compat.install", "compat.uninstall"  # which have a suite of their own


def test_the_sweep_covers_every_public_function_and_method():
    names = public_names()
    wanted = {
        name.removeprefix("geodesic_core").replace(":", ".")[1:]: thing
        for name, thing in names.items()
        if callable(thing)
    }
    covered = {name for case in OURS + DROP_INS for name in case.covers.split()}
    assert covered <= wanted.keys()
    done = [wanted[name] for name in covered]
    left = [
        name
        for name, thing in wanted.items()
        if thing not in done
        and not (name.endswith(IDLE) and (inspect.isclass(thing) or "Line" not in name))
    ]
    assert left == []


def test_every_case_of_the_sweep_names_its_peer():
    peers = {sweep.peer_of(case) for case in OURS + DROP_INS}
    assert {"pyproj", "flat Shapely", "geopy"} < peers


def test_the_manual_gets_wins_in_their_table_and_losses_in_one_of_their_own():
    won = row("won", "1", "met", duel=Duel("won", 1, "peer", 2))
    lost = row("lost", "6", "missed", duel=Duel("lost", 6, "peer", 2))
    titles = header("job", "ours", "target")
    records = [titles, won, for_maintainers(won), for_maintainers(lost), titles, lost]
    lines = manual.markdown(manual.published(records), ("target",))
    assert [*lines] == ["", "| job | ours |", "| --- | --- |", "| won | 1 |"]
    assert [each.cells for each in manual.losses({"": records})][1:] == [
        ("lost", "6 s", "peer", "3.0x")
    ]


def test_a_loss_within_the_noise_stays_in_its_table():
    records = [header("job"), row("level", duel=Duel("level", 1.02, "peer", 1))]
    assert manual.published(records) == records
    assert [*manual.losses({"": records})][1:] == []

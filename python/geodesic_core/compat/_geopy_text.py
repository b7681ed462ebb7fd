"""Reads a position from text, as geopy's Point takes it.

The text is cut into numbers, each with the tail that follows it. A tail tells what its number is:
an altitude, seconds, minutes or degrees. They are taken from the end, and what is left over is a
label. Each character is looked at a fixed number of times.
"""

from __future__ import annotations

import re
from typing import NoReturn

# Degrees, minutes, seconds and the hemisphere's letter.
Angle = tuple[str, str | int, str | int, str | None]

_NUMBER = re.compile(r"([+-]?(?:\d+(?:\.\d+)?|\.\d+)(?:e[+-]?\d+)?)")
_ONLY_NUMBERS = re.compile(r"[-+.,;/\s\d]*")
_MARKS = "\N{DEGREE SIGN}D*", "\N{PRIME}'m", '\N{DOUBLE PRIME}"s'
_PLACES = {mark: place for place, marks in enumerate(_MARKS) for mark in marks}
_SEPARATORS = frozenset(",;/")
_UNITS = frozenset({"km", "m", "mi", "ft", "nm", "nmi"})


def read_position(text: str) -> tuple[Angle, Angle, tuple[str | None, str]]:
    """Return the parts of the latitude and the longitude in `text`, and its altitude and unit."""
    # `pieces` has the label, and then numbers and tails in turn.
    pieces = _NUMBER.split(text.replace("''", '"').rstrip())
    altitude = _take_altitude(pieces)
    lon, after_lon = _take_angle(pieces, text)
    lat, between = _take_angle(pieces, text)

    lon_letter, gap = _leading_letter(after_lon, "EW")
    if not (_is_gap(gap) if altitude[0] else not gap):
        _refuse(text, f"{gap!r:.20} after the longitude means nothing")
    lat_letter, gap = _leading_letter(between, "NS")
    gap, before_lon = _trailing_letter(gap, "EW")
    if not _is_gap(gap):
        _refuse(text, "a comma, semicolon, slash or space must part the two angles")

    label = "".join(pieces)
    if label and _ends_in_number(label):
        if lat[0][0] not in "+-":
            _refuse(text, "its label runs into the latitude")
        label, lat[0] = label + lat[0][0], lat[0][1:]  # a hyphen, as in "A5-12.5, 3"
    shorter, before_lat = _trailing_letter(label, "NS")
    if shorter and _ends_in_number(shorter):
        shorter, before_lat = label, None
    if shorter and _is_coordinates(shorter):
        _refuse(text, "it has more than two angles; an altitude needs a unit")
    return (
        (lat[0], lat[1] or 0, lat[2] or 0, before_lat or lat_letter),
        (lon[0], lon[1] or 0, lon[2] or 0, before_lon or lon_letter),
        altitude,
    )


def _take_altitude(pieces: list[str]) -> tuple[str | None, str]:
    unit = pieces[-1].lstrip()
    if len(pieces) < 5 or unit not in _UNITS:
        return None, ""
    # "m" is also the mark of minutes, and is read as minutes wherever it can be.
    before, number, tail = pieces[-3:]
    after_degrees = _PLACES.get(before[:1]) == 0 or before[:1].isspace()
    if tail == "m" and after_degrees and not before[1:].strip(" ") and number[0] not in "+-":
        return None, ""
    del pieces[-2:]
    return number, unit


def _take_angle(pieces: list[str], text: str) -> tuple[list[str], str]:
    """Pop the last angle off `pieces`; return its three parts, and the text after its last mark."""
    parts, rest = ["", "", ""], None
    while len(pieces) > 2:
        tail, number = pieces.pop(), pieces.pop()
        place = _PLACES.get(tail[:1])  # None where degrees have no mark
        beyond = tail if place is None else tail[1:]
        if rest is None:
            rest = beyond
        elif not tail or beyond.strip() or (place and parts[place]) or (place == 2 and parts[1]):
            _refuse(text, f"{number + tail!r:.20} does not fit in an angle")
        parts[place or 0] = number
        if not place:
            return parts, rest
        if number[0] in "+-":
            _refuse(text, "only degrees can have a sign")
    _refuse(text, "it needs degrees of latitude and of longitude")


def _leading_letter(text: str, letters: str) -> tuple[str | None, str]:
    """Return the one of `letters` that starts `text`, or None, and the rest of `text`."""
    stripped = text.lstrip()
    return (stripped[0], stripped[1:]) if stripped and stripped[0] in letters else (None, text)


def _trailing_letter(text: str, letters: str) -> tuple[str, str | None]:
    stripped = text.rstrip(" ")
    return (stripped[:-1], stripped[-1]) if stripped and stripped[-1] in letters else (text, None)


def _is_gap(text: str) -> bool:
    return text.isspace() or text.strip() in _SEPARATORS


def _ends_in_number(text: str) -> bool:
    return text[-1:].isdecimal() or text.endswith(".")


def _is_coordinates(label: str) -> bool:
    """Return whether `label` is only numbers, and so is more likely coordinates than a label.

    Taking the next two numbers for the position would then be silently wrong.
    """
    if not _ONLY_NUMBERS.fullmatch(label):
        return False
    return "".join(label.split()).rstrip(".,;/")[-1:].isdecimal()


def _refuse(text: str, reason: str) -> NoReturn:
    raise ValueError(f"no position can be read from {text!r:.80}: {reason}")

"""Speeds up programs that were written for other libraries.

`install` speeds up those libraries themselves. Or change an import: the modules `geopy`,
`haversine`, `pyproj`, `geographiclib` and `sklearn` each keep their peer's conventions, and none
needs that peer installed.
"""

__all__ = ["install", "uninstall"]


def install() -> list[str]:
    """Speed up whichever of geopy, GeographicLib, pyproj's ``Geod`` and haversine are installed.

    Their own classes are changed in place, so objects that exist already gain too. But a function
    of haversine's that was already imported by name stays as it was. Results may change in their
    last digits, but classes, errors and warnings stay the peers'. A second call changes nothing.

    Returns
    -------
    list of str
        The libraries that are sped up. One that is not as expected is left alone, with a warning.

    Examples
    --------
    >>> from geodesic_core import compat
    >>> compat.install()
    ['geographiclib', 'geopy', 'haversine', 'pyproj']
    >>> compat.uninstall()
    """
    from ._switch import patches

    return patches.install()


def uninstall() -> None:
    """Put back every original function that `install` replaced."""
    from ._switch import patches

    patches.uninstall()

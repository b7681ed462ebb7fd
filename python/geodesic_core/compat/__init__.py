"""Drop-ins for other libraries: change the import, and keep the program.

The modules are `geopy`, `haversine`, `pyproj`, `geographiclib` and `sklearn`. Each keeps its peer's
conventions, and none needs that peer installed.
"""

__all__: list[str] = []

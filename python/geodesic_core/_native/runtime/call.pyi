from ..geodesy.ellipsoid import NativeEllipsoid

class Call:
    ellipsoid: NativeEllipsoid
    radius: float
    flattening: float
    metres: float
    radians: bool
    coerce: bool
    workers: int
    piece: int
    right_angle: float
    surface: float
    vector: bool
    def __init__(
        self,
        ellipsoid: NativeEllipsoid,
        radius: float,
        metres: float = 1,
        radians: bool = False,
        headings: bool = False,
        coerce: bool = False,
        workers: int = 1,
    ) -> None: ...
    def with_coerce(self, coerce: bool) -> Call: ...

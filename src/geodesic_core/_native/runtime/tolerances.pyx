"""Gives Python the constants of tolerances.pxd that it needs, under the same names."""

globals().update(
    AT_A_VERTEX=AT_A_VERTEX,
    FINEST_SPACING=FINEST_SPACING,
    NO_WIDTH=NO_WIDTH,
    OVERSHOOT=OVERSHOOT,
    POLAR_LATITUDE=POLAR_LATITUDE,
    TOUCH=TOUCH,
)

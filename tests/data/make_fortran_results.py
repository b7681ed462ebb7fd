"""Records what the Fortran listings return for inputs of our own, in fortran-results.csv.

    python -m tests.data.make_fortran_results ARTICLE > tests/data/fortran-results.csv

ARTICLE is a text that holds the five listings, which are not part of this project. It needs
gfortran. The listings are compiled as they are, except that the inverse gives up, with NaN, after
1,000 iterations. Angles are in radians, lengths in metres, and the sphere's radius is WGS84's a.
"""

import re
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np

from tests.helpers.pairs import KINDS, pairs

COLUMNS = (
    "lat1,lon1,lat2,lon2,dir_azimuth,dir_distance,cosines,haversine,vincenty_sphere,inv_distance,"
    "inv_azimuth,inv_back_azimuth,inv_iterations,inv_kind,dir_lat,dir_lon,dir_back_azimuth"
)
PROGRAM = """
module listings
use, intrinsic :: iso_fortran_env, wp => real64
contains
{}
end module
program record
use listings
use, intrinsic :: ieee_arithmetic
real(wp), parameter :: a = 6378137.0_wp, rf = 298.257223563_wp
real(wp) :: x(6), faz, baz, s, sig, lam, lat, lon, back
integer :: it, kind, status
do
  read (*, *, iostat=status) x
  if (status /= 0) exit
  call inverse(a, rf, x(1), x(2), x(3), x(4), faz, baz, s, it, sig, lam, kind)
  if (it > 1000) then
    s = ieee_value(s, ieee_quiet_nan); faz = s; baz = s
  end if
  call direct(a, 1 / rf, x(1), x(2), lat, lon, x(5), back, x(6))
  write (*, '(11es27.17e3)') gcdist(a, x(1), x(2), x(3), x(4)), &
    gcdist_haversine(a, x(1), x(2), x(3), x(4)), gcdist_vincenty(a, x(1), x(2), x(3), x(4)), &
    s, faz, baz, real(it, wp), real(kind, wp), lat, lon, back
end do
end program
"""


def inputs():
    counts = dict.fromkeys(KINDS, 20) | {"random": 160, "astroid": 50, "cusp": 10}
    rows = np.hstack([pairs(kind, n, seed) for seed, (kind, n) in enumerate(counts.items(), 100)])
    rows[3] = (rows[3] + 180) % 360 - 180
    rng, n = np.random.default_rng(99), rows.shape[1]
    lengths = np.where(rng.random(n) < 0.7, rng.uniform(0, 2e7, n), 10 ** rng.uniform(-3, 7, n))
    return np.column_stack([*np.radians(rows), rng.uniform(0, 2 * np.pi, n), lengths])


def main():
    pattern = r"(?ms)^(?:pure function|subroutine) .*?^end (?:function|subroutine) \w+"
    listings = "\n".join(re.findall(pattern, Path(sys.argv[1]).read_text()))
    listings = listings.replace("it = it + 1", "it = it + 1\nif (it > 1000) return")
    rows = inputs().tolist()
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "record.f90").write_text(PROGRAM.format(listings))
        subprocess.run(
            ["gfortran", "-O2", "-ffp-contract=off", "record.f90"], cwd=folder, check=True
        )
        text = "".join(" ".join(map(repr, row)) + "\n" for row in rows)
        lines = subprocess.check_output([f"{folder}/a.out"], input=text, text=True).splitlines()
    print(COLUMNS)
    for row, line in zip(rows, lines, strict=True):
        print(",".join(map(repr, [*row, *map(float, line.split())])))


if __name__ == "__main__":
    main()

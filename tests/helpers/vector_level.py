"""Fails for a build without vector kernels. Every wheel must pass it:

python -m tests.helpers.vector_level
"""

import sys

import geodesic_core as geo

if __name__ == "__main__":
    print("simd_level() is", geo.simd_level())
    sys.exit("This build runs one lane at a time." if geo.simd_level() == "scalar" else 0)

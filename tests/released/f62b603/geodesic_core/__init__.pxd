# Makes this folder a package to Cython, so that a caller can be built against the release.

# Makes this folder a package to Cython.

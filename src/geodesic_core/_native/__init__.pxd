# Makes this folder a package to Cython; its Python half is under python/.

"""Takes arguments in, runs kernels over them in chunks and threads, and gives results out."""

from .batch import Kernel

interpolate: Kernel

from .batch import Kernel

closest_point: Kernel

from ..runtime.batch import Kernel

closest_point: Kernel

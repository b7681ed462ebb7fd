from ..runtime.batch import Kernel

cartesian: Kernel

from ..runtime.batch import Kernel

interpolate: Kernel

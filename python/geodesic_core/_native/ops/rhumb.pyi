from ..runtime.batch import Kernel

distance: Kernel
inverse: Kernel
direct: Kernel

from ..runtime.batch import Kernel

level: str
distance: Kernel
inverse: Kernel
direct: Kernel

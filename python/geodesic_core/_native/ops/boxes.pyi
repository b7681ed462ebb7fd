from ..runtime.batch import Kernel

bounding_box: Kernel

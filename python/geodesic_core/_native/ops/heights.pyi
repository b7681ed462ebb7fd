from ..runtime.batch import Kernel

look_angles: Kernel
leg: Kernel

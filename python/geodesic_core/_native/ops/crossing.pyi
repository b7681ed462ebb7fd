from ..runtime.batch import Kernel

intersection: Kernel

from ..runtime.batch import Kernel

law_of_cosines: Kernel
haversine: Kernel
spherical_vincenty: Kernel
vincenty_inverse: Kernel
vincenty_direct: Kernel

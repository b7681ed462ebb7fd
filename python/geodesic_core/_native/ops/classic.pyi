from ..runtime.batch import Kernel

law_of_cosines: Kernel
haversine: Kernel
great_circle: Kernel
vincenty_inverse: Kernel
vincenty_direct: Kernel

"""Lets Python take the steps of Shor's r-algorithm."""

from fptsched.runtime.arrays import Floats
from fptsched.runtime.kernels import Backend, Kernel, entry
from fptsched.solvers.dilation_kernel import Dilation


class Climber(Kernel):
    dilation: Dilation

    def __init__(self, backend: Backend, size: int) -> None:
        super().__init__(backend)
        self.dilation = Dilation(backend, size)

    @entry
    def restart(self, stride: float) -> None:
        self.dilation.restart(stride)

    @entry
    def step(self, point: Floats, slope: Floats, wanted: float) -> bool:
        """Move the point, in the hope of gaining so much. False once the steps have worn out."""
        dilation: Dilation = self.dilation
        for at in range(len(point)):
            dilation.point[at], dilation.slope[at] = point[at], slope[at]
        moved = dilation.step(wanted)
        for at in range(len(point)):
            point[at] = dilation.point[at]
        return moved

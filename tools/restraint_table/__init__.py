"""The restraint of an elastic block bonded to elastic ground: finite elements on an exact half-space.

Here x runs along the block from mid-length, y across it from the centre, and z up from the ground. A strip has no y.
The block's height is the unit of length. Symmetry leaves a quarter of the block, or half of a strip.
"""

POISSON = 0.2

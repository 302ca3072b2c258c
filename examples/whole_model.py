"""A whole model from arrays: a cantilever that is meshed here, bent and twisted at random."""

from itertools import permutations

import numpy as np

import feafat

# A box of 20 × 4 × 4 bricks, each cut into six tetrahedra along its diagonal.
bricks, size = (20, 4, 4), (100.0, 20.0, 20.0)
grid = np.indices([count + 1 for count in bricks])
points = grid.reshape(3, -1).T * np.divide(size, bricks)
strides = np.array([(bricks[1] + 1) * (bricks[2] + 1), bricks[2] + 1, 1])
origins = np.indices(bricks).reshape(3, -1).T @ strides
paths = np.array([np.cumsum([0, *strides[list(order)]]) for order in permutations(range(3))])
cells = (origins[:, None, None] + paths).reshape(-1, 4)
inverted = np.linalg.det(points[cells[:, 1:]] - points[cells[:, :1]]) < 0
cells[inverted] = cells[inverted][:, [1, 0, 2, 3]]

force, torque = np.random.default_rng(0).standard_normal((2, 2000))
root, tip = {"box": [[0, 0, 0], [0, 20, 20]]}, {"box": [[100, 0, 0], [100, 20, 20]]}

result = feafat.run(
    {
        "units": "mm-N-MPa",
        "mesh": {"points": points, "cells": cells, "order": 2},
        "material": {"young": 198000, "poisson": 0.3, "sn": {"coefficient": 1132, "exponent": -0.115}},
        "support": {"on": root},
        "load": [
            {"name": "F", "on": tip, "force": [0, 0, 1000], "history": {"values": force, "rate": 10}},
            {"name": "T", "on": tip, "moment": [50000, 0, 0], "history": {"values": torque, "rate": 10}},
        ],
        "fatigue": {"hypotheses": ["findley", "dang_van", "ia_mises"]},
    }
)
print(result)
print(f"\nTip deflection under 1000 N: {result.fields['displacement_F'][:, 2].max():.3f} mm")

"""Smith–Watson–Topper on a plane: `√(E εa σn,max)`, cycle by cycle, on the worst plane.

The normal strain is counted. It is elastic, `E εn = (1 + ν) σn − ν tr σ`, so this holds only below yield,
and E cancels. A cycle that never pulls its plane open does no damage.
"""

import numpy as np

from feafat.fatigue.hypotheses.critical_plane.criterion import SMITH_WATSON_TOPPER, Criterion
from feafat.fatigue.hypotheses.critical_plane.hypothesis import CriticalPlane
from feafat.fatigue.material import Material
from feafat.fatigue.method import Hypothesis
from feafat.fatigue.settings import Settings
from feafat.response import Histories

NAME = "smith_watson_topper"


def smith_watson_topper(histories: Histories, material: Material, settings: Settings) -> Hypothesis:
    pieces, poisson = np.array(material.need("sn", NAME).pieces), float(material.need("poisson", NAME))
    criterion = Criterion(SMITH_WATSON_TOPPER, pieces, np.empty((0, 3)), poisson)
    return CriticalPlane(criterion, histories, settings.residue)

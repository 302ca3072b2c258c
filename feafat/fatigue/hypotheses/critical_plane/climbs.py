"""Two ways up from a frame: by the slope alone, which stops at a jump, and along the jumps that stand in the way."""

import math

from feafat.fatigue.hypotheses.critical_plane.cells import EMPTY, INWARD, enter_cell, summit_of_cell
from feafat.fatigue.hypotheses.critical_plane.forms import ZERO, Form, added, uphill, value_of
from feafat.fatigue.hypotheses.critical_plane.frames import Frame, dot, halfway
from feafat.fatigue.hypotheses.critical_plane.inner import inlined_leaf, inner_leaf
from feafat.fatigue.hypotheses.critical_plane.node import TIE, Node
from feafat.fatigue.hypotheses.critical_plane.scoring import Scoring, damage_in, expansion
from feafat.fatigue.hypotheses.critical_plane.trials import Surroundings, Trial, estimated, expected

FINE = 5e-3  # a climb that goes on for smaller gains is a fine one
NEAREST = 1e-4  # radians: a climb halves its step no further, lest it end on a jump, where rounding decides
MOVES = 12  # of a frame that settles
SETTLED = 1.001  # a frame whose slope promises no larger a factor stays where it is


@inner_leaf
def climb(scoring: Scoring, node: Node, frame: Frame, rival: float, gain: float) -> tuple[Frame, float, int]:
    """Go to the top of the damage's expansion while that changes more than the share `gain`, and `rival` is in reach.

    A fine climb halves a step that overshoots a kink or a jump; a coarse one stops there. Gives the frame, its
    damage, and its number of cycles, or −1 if another frame was counted last.
    """
    damage, found = damage_in(scoring, node, frame)
    trial, change = frame, math.inf
    for _ in range(24):
        if change > 0.0:
            form = expansion(scoring, node, damage, found)
            trial = uphill(form, frame)
            foretold = scoring.slope * (value_of(form, trial) - value_of(form, frame))
            if not foretold > gain / 2 + TIE - 1.0:
                break
        elif gain < FINE and min(dot(frame[0], trial[0]), dot(frame[1], trial[1])) < math.cos(NEAREST):
            trial = halfway(frame, trial)
        else:
            break
        value, found = damage_in(scoring, node, trial)
        change = value / damage - 1.0
        if value > damage * TIE:
            frame, damage = trial, value
        else:
            found, change = -1, -abs(change)
        if not abs(change) > gain + TIE - 1.0 or damage * (1.0 + abs(change)) < rival:
            break
    return frame, damage, found


@inner_leaf
def settled(scoring: Scoring, around: Surroundings, start: Frame, rival: float) -> Trial:
    """Climb to the summit of the cell of `start`, and on through each wall in the way that does not lead down.

    It stays where it is unless its slope, with no walls, would lead to the damage `rival`.
    """
    sketched, found = damage_in(scoring, around.sketch, start)
    best = estimated(scoring, around, start, sketched)
    form = _expansion(scoring, around, best.damage, sketched, found)
    if not expected(scoring, (best.damage, form), start, uphill(form, start)) > max(
        rival, SETTLED * best.damage
    ):
        return best
    jumps, walls, longest = around.jumps, around.walls, around.size
    enter_cell(jumps, walls, start)
    touched, crossed, wall = 0, 0, -1  # the first two have a bit for each wall
    for _ in range(MOVES):
        frame, against = summit_of_cell(form, jumps, walls, best.frame, around.centre, longest)
        trial = Trial(frame, -math.inf, 1.0)
        if against != EMPTY:
            sketched, found = damage_in(scoring, around.sketch, frame)
            trial = estimated(scoring, around, frame, sketched)
        if trial.damage * TIE > best.damage:
            best, touched, form = trial, against, _expansion(scoring, around, trial.damage, sketched, found)
        elif wall >= 0:
            walls[wall, INWARD] *= -1.0
        elif longest > NEAREST:  # it fell over a jump that is not listed
            longest /= 4.0
            continue
        if not touched & ~crossed:
            break
        wall = 0
        while not (touched & ~crossed) >> wall & 1:
            wall += 1
        walls[wall, INWARD], crossed = -walls[wall, INWARD], crossed | 1 << wall
    return best


@inlined_leaf
def _expansion(scoring: Scoring, around: Surroundings, damage: float, sketched: float, found: int) -> Form:
    """Of the estimated `damage`, in the frame in which the sketch was just counted."""
    own, total = (sketched, expansion(scoring, around.sketch, sketched, found)), (ZERO, ZERO)
    for share, form in (own, around.whole, (-around.part[0], around.part[1])):
        total = added(total[0], share / damage, form[0]), added(total[1], share / damage, form[1])
    return total

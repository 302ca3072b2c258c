"""UNAVA_NODOPT: the search, node by node, for the plane or weights w that do most damage.

    damage(w) = Miner's sum over the rainflow cycles of the equivalent stress w · x(t)

1. `problem` states that function and its gradient, and `projection` the feasible set of w.
2. `routes` takes the cheapest global method: one count if the load is proportional, a table (`seminorm`) for
   two or three channels on a plain curve, and otherwise `multistart`.
3. `multistart` takes its starts from the node's widest swings and its mean stress, runs `ascent` from each on
   the samples that matter (`reduction`), and from the best ends on the whole history. A measured sine
   needs more (`ridges`).
4. Trials on a long history are counted in single precision (`sketches`, `rough_damage`).
5. Damage jumps at a fatigue limit, so `steps` follows there. hmh jumps everywhere, and has a search of its
   own (`normals`): an `evolution` of planes whose trials are put beside the `jumps`.

Start with `reference`, which does the same plainly and slowly.
"""

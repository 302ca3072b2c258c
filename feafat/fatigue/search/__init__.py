"""UNAVA_NODOPT: the search, node by node, for the plane or weights that do most damage."""

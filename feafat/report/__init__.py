"""Results for the eye: the report, pictures and the ParaView script."""

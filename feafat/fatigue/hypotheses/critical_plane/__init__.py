"""What the hypotheses on Bannantine–Socie counting share: their calibration and the search for the plane."""

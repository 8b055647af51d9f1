"""Units that burn fuel."""

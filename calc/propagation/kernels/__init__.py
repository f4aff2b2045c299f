"""The geometry of rays among walls, as compiled loops. No acoustics happens here."""

"""From sound power to the level at a point (DIN ISO 9613-2:1999)."""

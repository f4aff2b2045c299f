"""Acoustics without Django: project in, result out. Start at `calc.project` and `calc.engine`."""

"""Acoustics without Django: project in, result out. Start at `calc.project` and `calc.engine`."""

from functools import partial

from calc import aliases

aliases.install()
__getattr__ = partial(aliases.moved_attribute, __name__)

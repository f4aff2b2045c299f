"""The propagation lists of IMMI, CadnaA and SoundPLAN. They lack the geometry, so they are only audited."""

from collections.abc import Sequence

from noiseapp.fileio.printout.lines import Line
from noiseapp.fileio.printout.lists.cadnaa import Cadnaa
from noiseapp.fileio.printout.lists.immi import Immi
from noiseapp.fileio.printout.lists.soundplan import Soundplan
from noiseapp.fileio.printout.reader import Found, Request

PROGRAMS = (Immi, Cadnaa, Soundplan)


def read_lists(lines: Sequence[Line], request: Request) -> Found | None:
    text = "\n".join(line.text for line in lines)
    found: Found | None = None
    for program in (own for own in PROGRAMS if own.mark.search(text)):
        if (own := program().read(lines)).document:
            return own
        found = found or own
    return found

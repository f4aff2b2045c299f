"""Request bodies that waitress cannot spool to a full disk. By itself it would drop the connection."""

import io
from contextlib import suppress
from typing import Any

from waitress.buffers import OverflowableBuffer
from waitress.parser import HTTPRequestParser

from noiseapp.web.lost_body import LostBody


class _Spool(OverflowableBuffer):
    """After a failed write it discards the rest: a browser reads no answer before it has sent everything."""

    error: OSError | None = None

    def append(self, data: bytes) -> None:
        if self.error is None:
            try:
                super().append(data)
            except OSError as error:
                # Without its traceback, which would keep the half-written file open.
                self.error = OSError(*error.args)
                with suppress(OSError):
                    self.close()
                self.buf = None

    def getfile(self) -> io.BytesIO | Any:
        return LostBody(self.error) if self.error else super().getfile()


class Parser(HTTPRequestParser):
    def parse_header(self, header_plus: bytes) -> None:
        super().parse_header(header_plus)
        if self.body_rcv is not None:
            self.body_rcv.buf = _Spool(self.adj.inbuf_overflow)

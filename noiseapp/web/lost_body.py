import io


class LostBody(io.BytesIO):
    """What the web server gives the application in place of a request's body that it could not store."""

    def __init__(self, error: OSError) -> None:
        super().__init__()
        self.error = error

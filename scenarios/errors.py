"""The one error that bad input raises."""

from pathlib import Path


class InputError(ValueError):
    """Input that cannot be used. The message names the file, the place in it and the cause."""

    def __init__(self, cause: str, file: Path | str | None = None, place: str | None = None):
        self.cause, self.file, self.place = cause, file, place
        where = ", ".join(str(part) for part in (file, place) if part)
        super().__init__(f"{where}: {cause}" if where else cause)

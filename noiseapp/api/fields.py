from rest_framework import serializers


class OutOfDateField(serializers.BooleanField):
    """For a `SnapshotRecord`."""

    def __init__(self, source: str = "is_current", *, allow_null: bool = False) -> None:
        help_text = "The project has changed since, or another program version made it."
        super().__init__(source=source, allow_null=allow_null, help_text=help_text)

    def to_representation(self, value: object) -> bool:
        return not value


class OutOfDateReasonField(serializers.CharField):
    def __init__(self) -> None:
        super().__init__(allow_blank=True, help_text="In German sentences; empty while it is current.")

from rest_framework import serializers


class OutOfDateField(serializers.BooleanField):
    """For whatever was computed from a snapshot and has `is_current`."""

    def __init__(self) -> None:
        super().__init__(source="is_current", help_text="The project has changed since.")

    def to_representation(self, value: object) -> bool:
        return not value

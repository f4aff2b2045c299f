"""Pages for erasing, for administrators and for the public."""

"""From a mode or a source to its rated sound power in a period."""

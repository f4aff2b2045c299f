"""One path from a source to a receiver, laid open for display: its rays, its terms and its ground."""

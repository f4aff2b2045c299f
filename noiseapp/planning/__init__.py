"""Night-mode optimiser, headroom and acceptance measurement."""

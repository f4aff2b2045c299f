"""A document as PDF/A-3."""

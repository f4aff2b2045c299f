"""Measures at a commercial plant. Every answer is one that the ordinary calculation has confirmed."""

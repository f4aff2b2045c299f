"""What the editor needs for commercial sites: presets, derivations and rays."""

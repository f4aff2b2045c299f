"""The appendices, in the layout that readers of turbine noise printouts know."""

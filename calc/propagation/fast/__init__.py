"""The fast calculation for sites with many walls. docs/propagation.md explains it, and states its error."""

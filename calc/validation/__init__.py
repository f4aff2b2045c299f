"""The rules that a project must meet. Each exists here once."""

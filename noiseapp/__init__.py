"""The web application, its API and the command line."""

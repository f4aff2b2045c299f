"""Pages for signing in, the own account, members and the site administration."""

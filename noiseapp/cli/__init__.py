"""The `noiseapp` command."""

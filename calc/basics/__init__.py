"""What every other package uses: errors, level arithmetic, German wording and bounds on input."""

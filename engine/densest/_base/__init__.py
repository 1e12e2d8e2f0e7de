"""What every layer needs: errors, options, limits, the clock, progress, text and files."""

"""Two-stream heat exchangers."""

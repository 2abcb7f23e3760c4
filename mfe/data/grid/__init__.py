"""From bytes to a table of entries, whatever its format."""

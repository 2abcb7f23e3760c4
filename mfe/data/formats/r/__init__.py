"""R's data files, read without R."""

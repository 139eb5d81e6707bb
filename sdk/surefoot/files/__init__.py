"""Opening and saving files, whatever their format."""

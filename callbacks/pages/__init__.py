"""The pages, other than Groups."""

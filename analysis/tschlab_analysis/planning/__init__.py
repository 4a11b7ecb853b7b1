"""What `tschlab plan` has found, as words, figures and a page."""

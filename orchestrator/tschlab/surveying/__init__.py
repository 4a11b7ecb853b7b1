"""Fits a site's propagation to the links that were measured on it."""

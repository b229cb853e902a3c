"""Regions, on which the integral is a volume. Each file holds all that is known of one."""

from symcub.moved import old_attributes

__getattr__ = old_attributes(__name__)  # Old pickles look for classes in this module.

"""Exact numbers from what users and files give."""

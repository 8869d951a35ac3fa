"""Peers that are not part of the product."""

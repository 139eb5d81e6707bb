"""Plays a plan, throws disruptions at it, and films it. Knows no solver."""

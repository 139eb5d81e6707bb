"""Draws the charts that a solver declares, linked to the canvas and the clock."""

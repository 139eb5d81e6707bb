"""Draws a problem, on screen or into an image, and lets the mouse work on it."""

"""Sliders, frames and clicks. The mathematics is in `analysis`, and the drawing in `plots`."""

"""Sections from DXF drawings."""

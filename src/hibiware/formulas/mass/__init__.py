"""Closed forms for young and mass concrete: heat, strength, surfaces, and the codes' checks of cracking."""

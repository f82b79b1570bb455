"""Nominal areas of deformed bars in mm², by JIS G 3112 (D) and ASTM A615 (#)."""

_JIS = {6: 31.67, 10: 71.33, 13: 126.7, 16: 198.6, 19: 286.5, 22: 387.1, 25: 506.7}
_JIS |= {29: 642.4, 32: 794.2, 35: 956.6, 38: 1140.0, 41: 1340.0, 51: 2027.0}
_ASTM = {3: 0.11, 4: 0.20, 5: 0.31, 6: 0.44, 7: 0.60, 8: 0.79, 9: 1.00, 10: 1.27, 11: 1.56, 14: 2.25, 18: 4.00}  # in²

AREAS = {f"D{size}": area for size, area in _JIS.items()}
AREAS |= {f"#{size}": round(area * 25.4**2, 1) for size, area in _ASTM.items()}

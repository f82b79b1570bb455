from datetime import datetime

from tests.weather.test_readers import epw, hours_from


def weather(temperature=12.5):
    """Seventy days from 1 May 2026, as an EPW file."""
    return epw(hours_from(datetime(2026, 5, 1), 24 * 70), temperature=temperature).encode()

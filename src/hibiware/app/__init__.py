"""The page in the browser, with no engineering in it. Only `server` and `screens/` need NiceGUI."""

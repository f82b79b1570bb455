"""Users' text files and workbooks in, clean tables with times and units out."""

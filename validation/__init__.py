"""The comparisons that need files which are not ours to ship. The others are in `hibiware.validation`."""

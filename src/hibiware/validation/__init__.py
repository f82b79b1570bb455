"""The comparisons with published answers that need no outside file, and the page that reports them."""

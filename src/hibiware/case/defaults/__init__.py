"""What a case gets for the keys that it leaves out, each with its origin."""

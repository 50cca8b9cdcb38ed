"""A bottleneck on identical machines, with precedences and resources."""

"""The benchmark behind docs/performance.md. It is not a test, and never fails on a figure."""

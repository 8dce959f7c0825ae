"""Measurements that rewrite docs/benchmarks.md."""

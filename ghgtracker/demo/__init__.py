"""Three projects to look around in: two worked cases from the methods, and a generated one."""

from ghgtracker.demo.loading import load_demo

__all__ = ["load_demo"]

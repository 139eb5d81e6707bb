"""Generated from proto/surefoot/v1 by scripts/generate_stubs.py."""

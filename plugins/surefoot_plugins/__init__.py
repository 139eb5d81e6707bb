"""The built-in plugins. Each registers by entry point, as a third-party plugin does."""

"""The processes that run plugins' code, and their supervision. The server itself runs none."""

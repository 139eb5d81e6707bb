"""The gRPC service, its job store and its workers."""

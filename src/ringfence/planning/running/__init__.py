"""Where tasks run: threads or a cluster, with progress saved as they go."""

"""Signs that workers and beat are alive, for health checks and monitoring."""

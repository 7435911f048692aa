"""The factor library, a project's own factors and market instruments, and restatement."""

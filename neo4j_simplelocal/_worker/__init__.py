"""The worker, which runs the jobs that are queued as (:SimpleLocalJob) nodes."""

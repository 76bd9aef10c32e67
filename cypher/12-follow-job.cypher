// The latest jobs. Run this again until the status is done or failed; a job stays queued while no worker runs.
MATCH (job:SimpleLocalJob)
RETURN job.status AS status, job.operation AS operation, job.nodes AS nodes, job.members AS members,
       job.conductance AS conductance, job.error AS error, job.warnings AS warnings
ORDER BY job.startedAt DESC
LIMIT 10;

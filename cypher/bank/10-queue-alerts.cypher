// Where no plugin can be installed: ask a running `simplelocal worker` to label the strong cases.
MATCH (c:Client) WHERE toInteger(right(c.number, 5)) % 60 = 47
WITH collect(c.number) AS alerts
CREATE (job:SimpleLocalJob {status: 'queued', operation: 'detectMany', keyProperty: 'number', nodes: alerts,
                            via: ['*'], merge: 0.5, minStrength: 3.5, writeLabel: 'Ring', writeProperty: 'cases'})
RETURN elementId(job) AS job;

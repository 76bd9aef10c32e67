// Where no plugin can be installed: ask a running `simplelocal worker` to label the alert list.
CREATE (job:SimpleLocalJob {status: 'queued', operation: 'detectMany', keyProperty: 'number',
                            nodes: ['C00107', 'C00129', 'C00257', 'C00407'],
                            maxDegree: 100, typeWeights: '{"HAS": 3}', memberLabels: ['Client'],
                            writeLabel: 'Ring', writeProperty: 'rings'})
RETURN elementId(job) AS job;

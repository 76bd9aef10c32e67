// Where no plugin can be installed: ask a running `simplelocal worker` to find the community and label it.
CREATE (job:SimpleLocalJob {status: 'queued', operation: 'detect', nodes: ['Fantine'], keyProperty: 'name',
                            nodeLabels: ['Person'], relationshipTypes: ['KNOWS'], writeLabel: 'Circle'})
RETURN elementId(job) AS job;

// Queue a refresh whenever a new relationship touches a member of a label. A running `simplelocal worker` does it.
// This needs APOC, with apoc.trigger.enabled=true in apoc.conf. Run it in the system database, and put your own
// database's name in place of neo4j. To undo it: CALL apoc.trigger.drop('neo4j', 'simplelocal-refresh')
//
// It runs after your transaction has committed, on a pool of APOC's. That pool is bounded, and holds up commits when it
// is full, so this waits for no write: its calls take turns at a label's newest change, which a write does not lock.
// A refresh creates no relationship, so it cannot set off another. A label gets a job only if it has none queued, and
// the new job replaces its finished ones.
CALL apoc.trigger.install('neo4j', 'simplelocal-refresh', "
  MATCH (run:SimpleLocalRun) WHERE run.question IS NOT NULL
  AND EXISTS {
    UNWIND $createdRelationships AS relationship
    UNWIND [startNode(relationship), endNode(relationship)] AS touched
    MATCH (n) WHERE elementId(n) = elementId(touched)
    AND CASE WHEN run.onlyProperty THEN n[run.label] IS NOT NULL ELSE run.label IN labels(n) END
  }
  WITH run.label AS label ORDER BY label
  WHERE NOT EXISTS { (:SimpleLocalJob {status: 'queued', operation: 'refresh', writeLabel: label}) }
  CALL apoc.lock.nodes(COLLECT {
    MATCH (change:SimpleLocalChange {label: label}) RETURN change ORDER BY change.changeNumber DESC LIMIT 1
  })
  WITH label
  WHERE NOT EXISTS { (:SimpleLocalJob {status: 'queued', operation: 'refresh', writeLabel: label}) }
  CREATE (:SimpleLocalJob {status: 'queued', operation: 'refresh', writeLabel: label, queuedBy: 'trigger'})
  WITH label
  MATCH (finished:SimpleLocalJob {queuedBy: 'trigger', writeLabel: label}) WHERE finished.status IN ['done', 'failed']
  DELETE finished
", {phase: 'afterAsync'})
YIELD name, installed
RETURN name, installed;

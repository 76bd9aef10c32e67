// Each label that SimpleLocal has written, and how it was found. simplelocal.history lists a label's earlier writes.
MATCH (run:SimpleLocalRun)
RETURN run.label AS label, run.method AS method, run.nodeCount AS nodeCount, run.conductance AS conductance,
       run.optimal AS optimal, run.writtenAt AS writtenAt, run.writtenBy AS writtenBy, run.settings AS settings
ORDER BY writtenAt DESC;

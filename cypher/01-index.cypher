// Find seeds by name without a scan. Run it once.
// These scripts fit the demo's graph: change Person, KNOWS and name to fit yours.
CREATE INDEX person_name IF NOT EXISTS FOR (p:Person) ON (p.name);

"""Job nodes."""

JOB = {"status": "queued", "operation": "detect", "nodes": [0], "nodeLabels": ["Node"], "keyProperty": "id"}


def queue(db, **fields):
    return db.one("CREATE (job:SimpleLocalJob $fields) RETURN elementId(job)", fields=JOB | fields)


def job(db, id):
    return db.one("MATCH (job) WHERE elementId(job) = $id RETURN properties(job)", id=id)


def worked(db, **fields):
    id = queue(db, **fields)
    db.cli("worker", "--once")
    return job(db, id)

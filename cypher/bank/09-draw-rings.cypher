// Draw all the labelled rings, with the phones and devices that their clients share.
MATCH (client:Ring)
OPTIONAL MATCH shared = (client)-[:HAS]->(thing WHERE COUNT { (thing)--() } <= 100)<-[:HAS]-(:Ring)
RETURN client, shared;

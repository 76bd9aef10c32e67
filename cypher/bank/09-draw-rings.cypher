// Draw all the labelled rings, with the phones and devices that their clients share.
MATCH shared = (one:Ring)-[:HAS]->(thing WHERE COUNT { (thing)--() } <= 100)<-[:HAS]-(other:Ring)
WHERE elementId(one) < elementId(other)
RETURN shared;

// Draw one of those scales. Count `step` up from 0, the smallest, to go through them.
WITH 1 AS step
MATCH (c:Client {number: 'C00107'})
CALL simplelocal.explore.stream([c], {via: ['*']}) YIELD nodes
WITH step, collect(nodes) AS scales
WITH scales[step] AS clients
UNWIND clients AS client
OPTIONAL MATCH shared = (client)-[:HAS]->(thing WHERE COUNT { (thing)--() } <= 200)<-[:HAS]-(other WHERE other IN clients)
RETURN client, shared;

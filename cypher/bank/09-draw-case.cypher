// Draw one labelled case, with the things that its clients share. Put its id, from `cases`, between the quotes.
// Without one, it draws the case of client C00107.
WITH '' AS given
WITH coalesce(nullIf(given, ''), head(COLLECT { MATCH (c:Client {number: 'C00107'}) RETURN c.cases[0] })) AS id
MATCH (client:Ring WHERE id IN client.cases)
OPTIONAL MATCH shared = (client)-[:HAS]->(thing WHERE COUNT { (thing)--() } <= 200)<-[:HAS]-
                        (other:Ring WHERE id IN other.cases)
RETURN client, shared;

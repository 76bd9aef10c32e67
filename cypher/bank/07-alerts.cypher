// A row for each alert, in order. Alerts in one ring share a communityId, and a number that no client has gets an error.
WITH ['C00107', 'C00129', 'C00257', 'C00407', 'C99999'] AS numbers
WITH [number IN numbers | head(COLLECT { MATCH (c:Client {number: number}) RETURN c })] AS alerts
CALL simplelocal.detectMany.stream(alerts, {maxDegree: 100, typeWeights: {HAS: 3}, memberLabels: ['Client']})
YIELD seed, communityId, nodes, error, warnings
RETURN seed.number AS alert, communityId, error, warnings, [n IN nodes | n.number] AS ring;

// Label the rings of a whole alert list, in one transaction. Each member gets the ids of its rings in `rings`.
WITH ['C00107', 'C00129', 'C00257', 'C00407', 'C99999'] AS numbers
WITH [number IN numbers | head(COLLECT { MATCH (c:Client {number: number}) RETURN c })] AS alerts
CALL simplelocal.detectMany.write(alerts, {maxDegree: 100, typeWeights: {HAS: 3}, memberLabels: ['Client'],
                                           writeLabel: 'Ring', writeProperty: 'rings'})
YIELD nodeLabelsWritten, communityCount, failedCount, warnings
RETURN nodeLabelsWritten, communityCount, failedCount, warnings;

// Label the strong cases. Each member gets the ids of its cases in `cases`.
// A household is a clear community too, of strength 3 at most here: read your own threshold off the ranked table.
MATCH (c:Client) WHERE toInteger(right(c.number, 5)) % 60 = 47
WITH collect(c) AS alerts
CALL simplelocal.detectMany.write(alerts, {via: ['*'], merge: 0.5,
                                           minStrength: 3.5, writeLabel: 'Ring', writeProperty: 'cases'})
YIELD nodeLabelsWritten, communityCount, passedOverCount, failedCount, warnings
RETURN nodeLabelsWritten, communityCount, passedOverCount, failedCount, warnings;

// Label those cases, with the same options. Each member gets the ids of its cases in `cases`.
MATCH (c:Client) WHERE toInteger(right(c.number, 5)) % 60 = 47
WITH collect(c) AS alerts
CALL simplelocal.detectMany.write(alerts, {via: ['*'], merge: 0.5,
                                           minStrength: 3.5, writeLabel: 'Ring', writeProperty: 'cases'})
YIELD nodeLabelsWritten, communityCount, passedOverCount, failedCount, warnings
RETURN nodeLabelsWritten, communityCount, passedOverCount, failedCount, warnings;

// Label the cases of strength 1 or more, which are the clear ones. Each member gets the ids of its cases in `cases`.
MATCH (c:Client) WHERE toInteger(right(c.number, 5)) % 60 = 47
WITH collect(c) AS alerts
CALL simplelocal.detectMany.write(alerts, {maxDegree: 100, typeWeights: {HAS: 3}, memberLabels: ['Client'], merge: 0.5,
                                           minStrength: 1, writeLabel: 'Ring', writeProperty: 'cases'})
YIELD nodeLabelsWritten, communityCount, passedOverCount, failedCount, warnings
RETURN nodeLabelsWritten, communityCount, passedOverCount, failedCount, warnings;

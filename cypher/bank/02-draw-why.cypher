// Draw why each client is in the ring: a shortest path from the seed, through the phones and devices that they share.
MATCH (c:Client {number: 'C00107'})
CALL simplelocal.detect.explain([c], {maxDegree: 100, typeWeights: {HAS: 3}, memberLabels: ['Client']}) YIELD role, path
WHERE role IN ['seed', 'member']
RETURN path;

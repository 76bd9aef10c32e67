// Draw why each client is in the ring: a shortest path from the seed, through the things that they share.
MATCH (c:Client {number: 'C00107'})
CALL simplelocal.detect.explain([c], {via: ['*']}) YIELD role, path
WHERE role IN ['seed', 'member']
RETURN path;

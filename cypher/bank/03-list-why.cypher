// The same as a table, with the outsiders that came nearest. A low share inside is a doubtful member.
MATCH (c:Client {number: 'C00107'})
CALL simplelocal.detect.explain([c], {maxDegree: 100, typeWeights: {HAS: 3}, memberLabels: ['Client']})
YIELD node, role, shareInside, ties, path
WHERE node:Client
RETURN node.number AS client, role, round(shareInside, 2) AS shareInside, ties,
       [n IN nodes(path) | coalesce(n.number, n.digits, n.serial, n.name)] AS path
ORDER BY role = 'near', shareInside DESC, client;

// The same as a table, with the outsiders that came nearest. A low share inside is a doubtful member.
MATCH (c:Client {number: 'C00107'})
CALL simplelocal.detect.explain([c], {via: ['*']})
YIELD node, role, shareInside, evidence
WHERE node:Client
RETURN node.number AS client, role, round(shareInside, 2) AS shareInside, evidence
ORDER BY role = 'near', shareInside DESC, client;

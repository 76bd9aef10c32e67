// The ring around one client, without the shops and the placeholder phone that tie everyone to everyone.
// These scripts fit `simplelocal demo --graph bank`: change Client, number and HAS to fit your graph.
MATCH (c:Client {number: 'C00107'})
CALL simplelocal.detect.stream([c], {maxDegree: 100, typeWeights: {HAS: 3}, memberLabels: ['Client']}) YIELD node
RETURN node;

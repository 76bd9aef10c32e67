// The community around one person. Nothing is written, and Browser draws the relationships among the nodes.
MATCH (p:Person {name: 'Enjolras'})
CALL simplelocal.detect.stream([p], {relationshipTypes: ['KNOWS']}) YIELD node
RETURN node;

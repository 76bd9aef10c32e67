// The good communities around one person, from small to large. A lower conductance is a cleaner cut.
// To get another than the chosen one from detect, give its nodeCount as size.
MATCH (p:Person {name: 'Fantine'})
CALL simplelocal.explore.stream([p], {relationshipTypes: ['KNOWS']}) YIELD nodeCount, conductance, chosen, nodes
RETURN nodeCount, round(conductance, 3) AS conductance, chosen, [n IN nodes[..8] | n.name] AS someMembers;

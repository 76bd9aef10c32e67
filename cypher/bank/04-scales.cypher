// The rings around one client, from small to large. A lower conductance is a cleaner cut.
MATCH (c:Client {number: 'C00107'})
CALL simplelocal.explore.stream([c], {via: ['*']})
YIELD nodeCount, verdict, strength, conductance, chosen, nodes, warnings
RETURN nodeCount, verdict, round(strength, 2) AS strength, round(conductance, 3) AS conductance, chosen,
       [n IN nodes[..8] | n.number] AS someMembers, warnings;

// Triage: 200 alerts in, and a row for each case out, the strongest first, with the clients that a write labels.
// A household is a clear community too, of a strength near 3 here. Take minStrength out to see every case, and to choose your own.
// Every sixtieth client stands in for an alert here: put your own MATCH in its place, in the next scripts too.
MATCH (c:Client) WHERE toInteger(right(c.number, 5)) % 60 = 47
WITH collect(c) AS alerts
CALL simplelocal.detectMany.cases(alerts, {via: ['*'], merge: 0.5, minStrength: 3.5})
YIELD id, verdict, strength, seeds, nodes, warnings
WITH collect({id: id, verdict: verdict, strength: strength, seeds: seeds, nodes: nodes, warnings: warnings}) AS cases
UNWIND range(1, size(cases)) AS rank
WITH rank, cases[rank - 1] AS found
RETURN rank, found.id AS id, found.verdict AS verdict, round(found.strength, 2) AS strength,
       [c IN found.seeds | c.number] AS alerts, size(found.nodes) AS clients,
       CASE rank WHEN 1 THEN found.warnings END AS warnings;

// The members that bridge Circle to the rest of the graph, most outward-facing first.
MATCH (member:Circle)
WITH member, COUNT { (member)-[:KNOWS]-(:!Circle) } AS outside, COUNT { (member)-[:KNOWS]-() } AS degree
WHERE outside > 0
RETURN member.name AS name, outside, degree, round(1.0 * outside / degree, 2) AS shareOutside
ORDER BY shareOutside DESC, name;

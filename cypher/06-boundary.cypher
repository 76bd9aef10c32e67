// The relationships that leave Circle, with the nodes at both ends.
MATCH (member:Circle)-[r:KNOWS]-(outsider:!Circle)
RETURN member, r, outsider
LIMIT 300;

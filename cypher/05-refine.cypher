// The paper's refinement: grow Circle by one step, and label the best cut near that as Refined.
MATCH (n:Circle)
WITH collect(n) AS reference
CALL simplelocal.improve.write(reference, {relationshipTypes: ['KNOWS'], hops: 1, delta: 0.5, writeLabel: 'Refined'})
YIELD nodeCount, conductance, optimal
RETURN size(reference) AS before, nodeCount AS after, conductance, optimal;

// How far two communities agree. A Jaccard overlap of 1 means the same members.
MATCH (n:Circle|Refined)
WITH collect(CASE WHEN n:Circle AND n:Refined THEN n.name END) AS both,
     collect(CASE WHEN NOT n:Refined THEN n.name END) AS onlyCircle,
     collect(CASE WHEN NOT n:Circle THEN n.name END) AS onlyRefined,
     count(n) AS either
WHERE either > 0
RETURN round(1.0 * size(both) / either, 2) AS jaccard, both, onlyCircle, onlyRefined;

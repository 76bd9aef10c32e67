// Ask the label's question again, with all its alerts and options, and see who joined, left or changed case.
// An alert under `failed` gave no answer this time, and keeps the members that it had.
CALL simplelocal.refresh('Ring') YIELD nodeCount, joined, left, moved, failed, warnings
RETURN nodeCount, [c IN joined | c.number] AS joined, [c IN left | c.number] AS left,
       [c IN moved | c.number] AS moved, failed, warnings;

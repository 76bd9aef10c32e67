// Ask the label's question again, with all its alerts and options, and see who joined and who left.
CALL simplelocal.refresh('Ring') YIELD nodeCount, joined, left, warnings
RETURN nodeCount, [c IN joined | c.number] AS joined, [c IN left | c.number] AS left, warnings;

// For the auditor: who asked what and when, and what changed. Clients are named as they were at the time.
CALL simplelocal.history('Ring')
YIELD number, writtenAt, user, operation, method, seeds, settings, nodeCount, joined, left, moved, captions
RETURN number, writtenAt, user, operation, method, settings, nodeCount,
       [id IN seeds | coalesce(captions[toString(id)], id)] AS alerts,
       [id IN joined | coalesce(captions[toString(id)], id)] AS joined,
       [id IN left | coalesce(captions[toString(id)], id)] AS left,
       [id IN moved | coalesce(captions[toString(id)], id)] AS moved;

// Take a label off its nodes. A label that SimpleLocal did not write is refused.
CALL simplelocal.clear('Refined');

// Correct a ring with what you know, and label it.
// C01095 is taken for one of its household: name an accomplice, and clear a housemate.
MATCH (c:Client {number: 'C01095'}), (known:Client {number: 'C01007'}), (cleared:Client {number: 'C01397'})
CALL simplelocal.detect.write([c], {via: ['*'], keep: [known], exclude: [cleared], writeLabel: 'Ring'})
YIELD nodeLabelsWritten, conductance, warnings
RETURN nodeLabelsWritten, conductance, warnings;

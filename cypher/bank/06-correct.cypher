// Correct the ring with what you know, and label it. Here C00118 is cleared, and C00300 is known to belong.
MATCH (c:Client {number: 'C00107'}), (known:Client {number: 'C00300'}), (cleared:Client {number: 'C00118'})
CALL simplelocal.detect.write([c], {maxDegree: 100, typeWeights: {HAS: 3}, memberLabels: ['Client'],
                                    keep: [known], exclude: [cleared], writeLabel: 'Ring'})
YIELD nodeLabelsWritten, conductance, warnings
RETURN nodeLabelsWritten, conductance, warnings;

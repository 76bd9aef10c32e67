// Correct a ring with what you know, and label it. The one around C00407 has three clients too many: clear one of them.
MATCH (c:Client {number: 'C00407'}), (known:Client {number: 'C00495'}), (cleared:Client {number: 'C11466'})
CALL simplelocal.detect.write([c], {maxDegree: 100, typeWeights: {HAS: 3}, memberLabels: ['Client'],
                                    keep: [known], exclude: [cleared], writeLabel: 'Ring'})
YIELD nodeLabelsWritten, conductance, warnings
RETURN nodeLabelsWritten, conductance, warnings;

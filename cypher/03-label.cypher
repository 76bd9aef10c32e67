// Keep the community as the label Circle. Running this again moves the label to the new members.
MATCH (p:Person {name: 'Enjolras'})
CALL simplelocal.detect.write([p], {relationshipTypes: ['KNOWS'], writeLabel: 'Circle'})
YIELD verdict, strength, nodeLabelsWritten, conductance, relationshipsRead
RETURN verdict, strength, nodeLabelsWritten, conductance, relationshipsRead;

// With no alerts at all: the strongest rings of the whole bank. It reads every client, and takes a minute or two.
// To look only around new clients, add a filter such as seedFilter: "n.number >= 'C11900'".
CALL simplelocal.discover.cases({memberLabels: ['Client'], via: ['*'], limit: 30}) YIELD id, strength, nodes
RETURN id, round(strength, 2) AS strength, [c IN nodes | c.number] AS clients;

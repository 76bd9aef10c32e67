// The ring around one client: those tied to it by shared phones, devices and addresses, and by payments.
// These scripts fit `simplelocal demo --graph bank`: change Client, number and HAS to fit your graph.
MATCH (c:Client {number: 'C00107'})
CALL simplelocal.detect.stream([c], {via: ['*']}) YIELD node
RETURN node;

// A week later, C00107 gets a payment from C00133, of the same address. MERGE makes this safe to run twice.
MATCH (payer:Client {number: 'C00133'}), (payee:Client {number: 'C00107'})
MERGE payment = (payer)-[:PAID {amount: 900, at: date('2026-01-07')}]->(payee)
RETURN payment;

package simplelocal;

import java.lang.reflect.Proxy;
import org.neo4j.graphdb.Node;
import org.neo4j.graphdb.Transaction;
import org.neo4j.procedure.Context;
import org.neo4j.procedure.Description;
import org.neo4j.procedure.Internal;
import org.neo4j.procedure.Mode;
import org.neo4j.procedure.Name;
import org.neo4j.procedure.NotThreadSafe;
import org.neo4j.procedure.Procedure;

/** Puts the first writers of a label in turn. They share no node that is ours, and Cypher can lock nothing else. */
public final class Locks {
    private static final long BEYOND_ANY_STORE = 1L << 61;

    @Context
    public Transaction transaction;

    /** Neo4j locks a node by its id alone, so an id that no node can have gives a lock that stores nothing. */
    @SuppressWarnings("resource") // The transaction releases the lock as it ends.
    @Internal
    @NotThreadSafe
    @Procedure(name = "simplelocal.internal.lock", mode = Mode.WRITE)
    @Description("Waits for the other first writers of a label, and holds them off until the transaction ends.")
    public void lock(@Name("label") String label) {
        long id = BEYOND_ANY_STORE + Integer.toUnsignedLong(String.valueOf(label).hashCode());
        Object node = Proxy.newProxyInstance(Node.class.getClassLoader(), new Class<?>[] {Node.class}, (self, method, arguments) -> {
            if (!"getId".equals(method.getName())) {
                throw new UnsupportedOperationException("SimpleLocal's lock has no " + method.getName());
            }
            return id;
        });
        transaction.acquireWriteLock((Node) node);
    }
}

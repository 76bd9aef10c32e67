package simplelocal;

/** An error whose message is for the caller of a procedure. */
final class Failure extends RuntimeException {
    private static final long serialVersionUID = 1L;

    // It takes no cause, because Neo4j shows the caller only the root of a chain.
    Failure(String message) {
        super(message);
    }
}

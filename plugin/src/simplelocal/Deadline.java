package simplelocal;

import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import org.neo4j.graphdb.Transaction;

/** The end of one query's time. A query can be left between two rows, but within one only by ending its transaction. */
final class Deadline {
    private static final long GRACE_SECONDS = 3;
    private static final double LONGEST_SECONDS = 1e8;

    private final boolean limited;
    private final long end;
    private final CompletableFuture<Boolean> overrun = new CompletableFuture<>();

    /** Null sets no limit. */
    Deadline(Number seconds) {
        double allowed = seconds == null ? LONGEST_SECONDS : seconds.doubleValue();
        limited = allowed < LONGEST_SECONDS;
        end = System.nanoTime() + (limited ? (long) (allowed * 1e9) : 0);
    }

    boolean hasPassed() {
        return limited && System.nanoTime() - end > 0;
    }

    /** Call it once the query is planned, so that a server that has just started does not lose the transaction to that. */
    void enforceOn(Transaction transaction) {
        if (limited) {
            long left = Math.max(end - System.nanoTime(), 0) + TimeUnit.SECONDS.toNanos(GRACE_SECONDS);
            overrun.completeOnTimeout(true, left, TimeUnit.NANOSECONDS).thenAccept(isOver -> {
                if (isOver) {
                    transaction.terminate();
                }
            });
        }
    }

    void cancel() {
        overrun.complete(false);
    }

    RuntimeException explained(RuntimeException error) {
        return overrun.getNow(false)
                ? new Failure("The run reached `timeout` during one long read, which could be stopped only by ending the "
                        + "transaction. Raise `timeout`, or give `totalVolume` or `maxDegree` to spare such a read.")
                : error;
    }
}

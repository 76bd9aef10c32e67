package simplelocal;

import java.util.Deque;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentLinkedDeque;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import org.neo4j.procedure.TerminationGuard;

/** A bounded number of warm solvers. None starts before the first call, so the server starts without Python. */
final class Pool {
    private static Pool shared;

    private final Settings settings = Settings.read();
    private final Semaphore places = new Semaphore(settings.solvers(), true);
    private final Deque<Solver> idle = new ConcurrentLinkedDeque<>();
    private final Set<Solver> all = ConcurrentHashMap.newKeySet();

    static synchronized Pool shared() {
        if (shared == null) {
            Pool pool = new Pool();
            Runtime.getRuntime().addShutdownHook(new Thread(() -> pool.all.forEach(Solver::end)));
            shared = pool;
        }
        return shared;
    }

    Solver borrow(TerminationGuard guard) throws InterruptedException {
        // The solvers' callers may be waiting for a lock that this one holds, which Neo4j cannot see as a deadlock.
        long deadline = System.nanoTime() + TimeUnit.SECONDS.toNanos(settings.waitSeconds());
        while (!places.tryAcquire(Solver.GUARD_MILLISECONDS, TimeUnit.MILLISECONDS)) {
            guard.check();
            if (System.nanoTime() - deadline > 0) {
                throw new Failure("No SimpleLocal solver came free in " + settings.waitSeconds()
                        + " s. Try again, or raise solvers in " + settings.file() + ".");
            }
        }
        try {
            for (Solver solver = idle.pollFirst(); solver != null; solver = idle.pollFirst()) {
                if (solver.isAlive()) {
                    return solver;
                }
                all.remove(solver);
            }
            Solver solver = new Solver(Settings.read());
            all.add(solver);
            return solver;
        } catch (RuntimeException error) {
            places.release();
            throw error;
        }
    }

    /** A solver that was left in mid-call is in an unknown state, and is ended. So is one that ran out of memory. */
    void giveBack(Solver solver, boolean reusable) {
        if (reusable) {
            idle.addFirst(solver);
        } else {
            solver.end();
            all.remove(solver);
        }
        places.release();
    }
}

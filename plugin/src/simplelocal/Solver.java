package simplelocal;

import java.io.BufferedReader;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.neo4j.procedure.TerminationGuard;

/** One Python process. Threads of its own read its pipes, so that a caller can be cancelled while it waits. */
final class Solver {
    static final long GUARD_MILLISECONDS = 50;
    private static final String ENDED = "\n"; // no line can be this

    private final Settings settings;
    private final Process process;
    private final BlockingQueue<String> lines = new LinkedBlockingQueue<>();
    private final Thread complaints;
    private volatile String lastComplaint = "";
    private boolean ready;

    Solver(Settings settings) {
        this.settings = settings;
        try {
            process = new ProcessBuilder(settings.python(), "-P", "-m", "neo4j_simplelocal._bridge").start();
        } catch (IOException error) {
            throw cannotStart(error.getMessage());
        }
        drain(() -> process.inputReader(StandardCharsets.UTF_8), lines::add, () -> lines.add(ENDED));
        complaints = drain(process::errorReader, line -> lastComplaint = line, Thread::yield);
    }

    private Thread drain(Supplier<BufferedReader> source, Consumer<String> each, Runnable atEnd) {
        Thread thread = new Thread(
                () -> {
                    try (BufferedReader pipe = source.get()) {
                        for (String line = pipe.readLine(); line != null; line = pipe.readLine()) {
                            each.accept(line);
                        }
                    } catch (IOException closed) {
                        lastComplaint = closed.toString();
                    } finally {
                        atEnd.run();
                    }
                },
                "simplelocal-pipe");
        thread.setDaemon(true);
        thread.start();
        return thread;
    }

    void awaitReady(TerminationGuard guard) throws InterruptedException {
        if (!ready) {
            Object version = receive(guard).get(1);
            if (!settings.version().equals(version)) {
                throw new Failure("The SimpleLocal plugin is version " + settings.version()
                        + ", but its Python package is version " + version + ". " + Settings.REINSTALL);
            }
            ready = true;
        }
    }

    @SuppressWarnings("resource") // The pipe closes with the process.
    void send(boolean flush, Object... message) throws InterruptedException {
        String line = Json.write(Arrays.asList(message), new StringBuilder()).append('\n').toString();
        try {
            OutputStream pipe = process.getOutputStream();
            pipe.write(line.getBytes(StandardCharsets.ISO_8859_1));
            if (flush) {
                pipe.flush();
            }
        } catch (IOException error) {
            throw died(error.getMessage());
        }
    }

    List<?> receive(TerminationGuard guard) throws InterruptedException {
        String line = null;
        while (line == null) {
            guard.check();
            line = lines.poll(GUARD_MILLISECONDS, TimeUnit.MILLISECONDS);
        }
        if (ENDED.equals(line)) {
            throw died("no reply");
        }
        try {
            if (Json.read(line) instanceof List<?> message && !message.isEmpty()) {
                return message;
            }
            throw new IllegalArgumentException("not a message");
        } catch (IllegalArgumentException error) {
            throw new Failure("SimpleLocal cannot understand its solver (" + error.getMessage() + "). Check that "
                    + settings.python() + " prints nothing as it starts. " + Settings.REINSTALL);
        }
    }

    boolean isAlive() {
        return process.isAlive();
    }

    void end() {
        process.destroyForcibly();
    }

    private Failure died(String symptom) throws InterruptedException {
        complaints.join(500);
        String status = process.waitFor(500, TimeUnit.MILLISECONDS) ? "exit status " + process.exitValue() : symptom;
        String cause = lastComplaint.isBlank() ? status : status + ": " + lastComplaint;
        return ready
                ? new Failure("The SimpleLocal solver ended in mid-call (" + cause + "). Run the call again; if the "
                        + "machine is short of memory, lower maxReads.")
                : cannotStart(cause);
    }

    private Failure cannotStart(String cause) {
        return new Failure("SimpleLocal could not start Python at '" + settings.python() + "' (" + cause
                + "). Set python in " + settings.file() + ". Or: " + Settings.REINSTALL);
    }
}

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;

/**
 * Runs a sandbox's server until a file appears. Windows has no signal that lets a detached Java process shut down
 * cleanly, and a file works on every system.
 */
public final class Launcher {
    private static final long POLL_MILLISECONDS = 100;

    private Launcher() {}

    /** Takes the file, the server's main class, and that class's own arguments. */
    public static void main(String[] arguments) throws ReflectiveOperationException {
        Thread watcher = new Thread(() -> exitOnceThereIs(Path.of(arguments[0])), "simplelocal-stop");
        watcher.setDaemon(true);
        watcher.start();
        Object serversArguments = Arrays.copyOfRange(arguments, 2, arguments.length);
        Class.forName(arguments[1]).getMethod("main", String[].class).invoke(null, serversArguments);
    }

    private static void exitOnceThereIs(Path file) {
        try {
            while (!Files.exists(file)) {
                Thread.sleep(POLL_MILLISECONDS);
            }
            System.exit(0); // This runs Neo4j's shutdown hook.
        } catch (InterruptedException interruption) {
            throw new IllegalStateException("Nothing should interrupt the wait for the stop file.", interruption);
        }
    }
}

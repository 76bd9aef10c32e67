package simplelocal;

import java.io.IOException;
import java.io.InputStream;
import java.io.Reader;
import java.net.URISyntaxException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Properties;

/** The file beside the jar. It is the only thing that decides which program runs. */
record Settings(Path file, String python, int solvers, int waitSeconds, String version) {
    static final String REINSTALL = "Run 'simplelocal plugin install NEO4J_HOME' with the Python that has "
            + "neo4j-simplelocal, and restart Neo4j.";

    static Settings read() {
        Properties values = new Properties();
        try {
            Path jar = Path.of(Settings.class.getProtectionDomain().getCodeSource().getLocation().toURI());
            Path file = jar.resolveSibling("simplelocal.properties");
            try (Reader reader = Files.newBufferedReader(file);
                    InputStream version = Settings.class.getResourceAsStream("version.txt")) {
                values.load(reader);
                return new Settings(
                        file,
                        values.getProperty("python", "").strip(),
                        Math.max(1, Integer.parseInt(values.getProperty("solvers", "4").strip())),
                        Integer.parseInt(values.getProperty("wait", "300").strip()),
                        new String(version.readAllBytes(), StandardCharsets.UTF_8));
            }
        } catch (IOException | URISyntaxException | IllegalArgumentException error) {
            throw new Failure("SimpleLocal cannot read simplelocal.properties (" + error + "). " + REINSTALL);
        }
    }
}

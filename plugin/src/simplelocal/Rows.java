package simplelocal;

import java.time.ZonedDateTime;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.neo4j.graphdb.Node;
import org.neo4j.graphdb.Path;

/** What the procedures yield. Neo4j makes a column of each public field. */
public final class Rows {
    private Rows() {}

    private static List<String> texts(Map<String, Object> row, String column) {
        return ((List<?>) row.get(column)).stream().map(String.class::cast).toList();
    }

    /** JSON does not tell a whole number from a real one. */
    private static Double real(Map<String, Object> row, String column) {
        return row.get(column) instanceof Number number ? Double.valueOf(number.doubleValue()) : null;
    }

    /** A seed that failed has none. */
    static List<Double> scores(Map<String, Object> row) {
        return ((List<?>) row.getOrDefault("scores", List.of())).stream().map(Double.class::cast).toList();
    }

    /** Keys of any type, or element ids. */
    @SuppressWarnings("unchecked")
    private static List<Object> names(Map<String, Object> row, String column) {
        return (List<Object>) Json.withTemporals(row.get(column));
    }

    public static final class Member {
        public final Node node;
        public final String stopReason;
        public final String verdict;
        public final Double strength;
        public final Double score;
        public final List<String> warnings;

        Member(Node node, Double score, Map<String, Object> row) {
            warnings = texts(row, "warnings");
            this.node = node;
            this.score = score;
            stopReason = (String) row.get("stopReason");
            verdict = (String) row.get("verdict");
            strength = real(row, "strength");
        }
    }

    public static final class Reason {
        public final Node node;
        public final List<String> labels;
        public final String role;
        public final Double degree;
        public final Double shareInside;
        public final Map<String, Object> ties;
        public final Path path;
        public final String stopReason;
        public final String verdict;
        public final Double strength;
        public final List<Node> shared;
        public final String evidence;
        public final Double score;
        public final Map<String, Object> properties = new LinkedHashMap<>();
        public final List<String> warnings;

        @SuppressWarnings("unchecked")
        Reason(Node node, Path path, List<Node> shared, Map<String, Object> row) {
            this.node = node;
            labels = texts(row, "labels");
            role = (String) row.get("role");
            degree = real(row, "degree");
            shareInside = real(row, "shareInside");
            ties = (Map<String, Object>) row.get("ties");
            warnings = texts(row, "warnings");
            this.path = path;
            this.shared = shared;
            evidence = (String) row.get("evidence");
            score = real(row, "score");
            texts(row, "properties").forEach(name -> properties.put(name, node.getProperty(name, null)));
            stopReason = (String) row.get("stopReason");
            verdict = (String) row.get("verdict");
            strength = real(row, "strength");
        }
    }

    public static class Stats {
        public final Long nodeCount;
        public final Double cut;
        public final Double volume;
        public final Double conductance;
        public final Double relativeConductance;
        public final Long components;
        public final Boolean optimal;
        public final String stopReason;
        public final Boolean chosen;
        public final Long queries;
        public final Long rounds;
        public final Long relationshipsRead;
        public final Double expandedVolume;
        public final Double volumeBound;
        public final Double databaseSeconds;
        public final Double solverSeconds;
        public final List<String> warnings;
        public final String verdict;
        public final Double strength;
        public final List<Double> scores;

        Stats(Map<String, Object> row) {
            scores = scores(row);
            nodeCount = (Long) row.get("nodeCount");
            cut = real(row, "cut");
            volume = real(row, "volume");
            conductance = real(row, "conductance");
            relativeConductance = real(row, "relativeConductance");
            components = (Long) row.get("components");
            optimal = (Boolean) row.get("optimal");
            stopReason = (String) row.get("stopReason");
            chosen = (Boolean) row.get("chosen");
            queries = (Long) row.get("queries");
            rounds = (Long) row.get("rounds");
            relationshipsRead = (Long) row.get("relationshipsRead");
            expandedVolume = real(row, "expandedVolume");
            volumeBound = real(row, "volumeBound");
            databaseSeconds = real(row, "databaseSeconds");
            solverSeconds = real(row, "solverSeconds");
            warnings = texts(row, "warnings");
            verdict = (String) row.get("verdict");
            strength = real(row, "strength");
        }
    }

    /** It cannot extend Stats: inherited columns come last, and a new column must not move those of a release. */
    public static final class Written {
        public final Long nodeLabelsWritten;
        public final Long nodeCount;
        public final Double cut;
        public final Double volume;
        public final Double conductance;
        public final Double relativeConductance;
        public final Long components;
        public final Boolean optimal;
        public final String stopReason;
        public final Boolean chosen;
        public final Long queries;
        public final Long rounds;
        public final Long relationshipsRead;
        public final Double expandedVolume;
        public final Double volumeBound;
        public final Double databaseSeconds;
        public final Double solverSeconds;
        public final List<String> warnings;
        public final String verdict;
        public final Double strength;
        public final Long nodePropertiesWritten;
        public final List<Node> joined;
        public final List<Node> left;
        public final List<Double> scores;
        public final List<Node> moved;

        Written(List<Node> joined, List<Node> left, List<Node> moved, Map<String, Object> row) {
            Stats stats = new Stats(row);
            nodeLabelsWritten = (Long) row.get("nodeLabelsWritten");
            nodeCount = stats.nodeCount;
            cut = stats.cut;
            volume = stats.volume;
            conductance = stats.conductance;
            relativeConductance = stats.relativeConductance;
            components = stats.components;
            optimal = stats.optimal;
            stopReason = stats.stopReason;
            chosen = stats.chosen;
            queries = stats.queries;
            rounds = stats.rounds;
            relationshipsRead = stats.relationshipsRead;
            expandedVolume = stats.expandedVolume;
            volumeBound = stats.volumeBound;
            databaseSeconds = stats.databaseSeconds;
            solverSeconds = stats.solverSeconds;
            warnings = stats.warnings;
            verdict = stats.verdict;
            strength = stats.strength;
            scores = stats.scores;
            nodePropertiesWritten = (Long) row.get("nodePropertiesWritten");
            this.joined = joined;
            this.left = left;
            this.moved = moved;
        }
    }

    public static final class Scale extends Stats {
        public final List<Node> nodes;

        Scale(List<Node> nodes, Map<String, Object> row) {
            super(row);
            this.nodes = nodes;
        }
    }

    public static final class Seeded extends Stats {
        public final Object seed;
        public final String communityId;
        public final List<Node> nodes;
        public final String error;

        Seeded(Object seed, List<Node> nodes, Map<String, Object> row) {
            super(row);
            this.seed = seed;
            communityId = (String) row.get("communityId");
            this.nodes = nodes;
            error = (String) row.get("error");
        }
    }

    public static final class ManyWritten {
        public final Long nodeLabelsWritten;
        public final Long communityCount;
        public final Long failedCount;
        public final List<String> warnings;
        public final Long passedOverCount;
        public final Long nodePropertiesWritten;
        public final List<Node> joined;
        public final List<Node> left;
        public final List<Node> moved;

        ManyWritten(List<Node> joined, List<Node> left, List<Node> moved, Map<String, Object> row) {
            nodeLabelsWritten = (Long) row.get("nodeLabelsWritten");
            communityCount = (Long) row.get("communityCount");
            failedCount = (Long) row.get("failedCount");
            warnings = texts(row, "warnings");
            passedOverCount = (Long) row.get("passedOverCount");
            nodePropertiesWritten = (Long) row.get("nodePropertiesWritten");
            this.joined = joined;
            this.left = left;
            this.moved = moved;
        }
    }

    public static final class Case {
        public final String id;
        public final List<Node> seeds;
        public final List<Node> nodes;
        public final String verdict;
        public final Double strength;
        public final List<String> warnings;

        Case(List<Node> seeds, List<Node> nodes, Map<String, Object> row) {
            id = (String) row.get("id");
            this.seeds = seeds;
            this.nodes = nodes;
            verdict = (String) row.get("verdict");
            strength = real(row, "strength");
            warnings = texts(row, "warnings");
        }
    }

    public static final class Cleared {
        public final Long nodeLabelsRemoved;
        public final Long nodePropertiesRemoved;
        public final List<String> warnings;

        Cleared(Map<String, Object> row) {
            nodeLabelsRemoved = (Long) row.get("nodeLabelsRemoved");
            nodePropertiesRemoved = (Long) row.get("nodePropertiesRemoved");
            warnings = texts(row, "warnings");
        }
    }

    public static class Change {
        public final String label;
        public final Long number;
        public final String operation;
        public final ZonedDateTime writtenAt;
        public final String user;
        public final String method;
        public final List<Object> seeds;
        public final Map<String, Object> settings;
        public final Long nodeCount;
        public final Map<String, Object> captions;
        public final List<String> warnings;
        public final List<Object> failed;

        @SuppressWarnings("unchecked")
        Change(Map<String, Object> row) {
            label = (String) row.get("label");
            number = (Long) row.get("number");
            operation = (String) row.get("operation");
            writtenAt = (ZonedDateTime) Json.withTemporals(row.get("writtenAt"));
            user = (String) row.get("user");
            method = (String) row.get("method");
            seeds = names(row, "seeds");
            failed = names(row, "failed");
            settings = (Map<String, Object>) row.get("settings");
            nodeCount = (Long) row.get("nodeCount");
            captions = (Map<String, Object>) row.get("captions");
            warnings = texts(row, "warnings");
        }
    }

    /** Its nodes may have been deleted since, so they go by name. */
    public static final class PastChange extends Change {
        public final List<Object> joined;
        public final List<Object> left;
        public final List<Object> moved;

        PastChange(Map<String, Object> row) {
            super(row);
            joined = names(row, "joined");
            left = names(row, "left");
            moved = names(row, "moved");
        }
    }

    public static final class Refreshed extends Change {
        public final List<Node> joined;
        public final List<Node> left;
        public final List<Node> moved;

        Refreshed(List<Node> joined, List<Node> left, List<Node> moved, Map<String, Object> row) {
            super(row);
            this.joined = joined;
            this.left = left;
            this.moved = moved;
        }
    }

    public static final class Option {
        public final String option;
        public final String meaning;
        public final Object defaultValue;
        public final String example;
        public final List<String> procedures;

        Option(Map<String, Object> row) {
            option = (String) row.get("option");
            meaning = (String) row.get("meaning");
            defaultValue = row.get("defaultValue");
            example = (String) row.get("example");
            procedures = texts(row, "procedures");
        }
    }

    public static final class Version {
        public final String version;

        Version(Map<String, Object> row) {
            version = (String) row.get("version");
        }
    }
}

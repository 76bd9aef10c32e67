package simplelocal;

import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.neo4j.graphdb.Node;
import org.neo4j.graphdb.Relationship;
import org.neo4j.graphdb.Transaction;
import org.neo4j.logging.Log;
import org.neo4j.procedure.Context;
import org.neo4j.procedure.Description;
import org.neo4j.procedure.Mode;
import org.neo4j.procedure.Name;
import org.neo4j.procedure.NotThreadSafe;
import org.neo4j.procedure.Procedure;
import org.neo4j.procedure.TerminationGuard;

/**
 * The procedures' signatures. Options are checked, and all the work is done, in Python.
 *
 * <p>Each runs queries in its caller's transaction, which the parallel runtime cannot allow: hence NotThreadSafe.
 */
public final class Procedures {
    @Context
    public Transaction transaction;

    @Context
    public TerminationGuard guard;

    @Context
    public Log log;

    @NotThreadSafe
    @Procedure(name = "simplelocal.detect.stream", mode = Mode.READ)
    @Description("Yields each node of the community around the seeds.")
    public Stream<Rows.Member> detectStream(
            @Name("seeds") List<Object> seeds, @Name(value = "config", defaultValue = "{}") Map<String, Object> config) {
        return call("detect", "stream", seeds, config).flatMap(this::members);
    }

    @NotThreadSafe
    @Procedure(name = "simplelocal.detect.stats", mode = Mode.READ)
    @Description("Yields the size, quality and cost of the community around the seeds.")
    public Stream<Rows.Stats> detectStats(
            @Name("seeds") List<Object> seeds, @Name(value = "config", defaultValue = "{}") Map<String, Object> config) {
        return call("detect", "stats", seeds, config).map(Rows.Stats::new);
    }

    @NotThreadSafe
    @Procedure(name = "simplelocal.detect.write", mode = Mode.WRITE)
    @Description("Puts config.writeLabel on the community around the seeds.")
    public Stream<Rows.Written> detectWrite(
            @Name("seeds") List<Object> seeds, @Name(value = "config", defaultValue = "{}") Map<String, Object> config) {
        return call("detect", "write", seeds, config).map(this::written);
    }

    @NotThreadSafe
    @Procedure(name = "simplelocal.detect.explain", mode = Mode.READ)
    @Description("Yields why each node is in the community around the seeds, and the outsiders most tied to it.")
    public Stream<Rows.Reason> detectExplain(
            @Name("seeds") List<Object> seeds, @Name(value = "config", defaultValue = "{}") Map<String, Object> config) {
        return call("detect", "explain", seeds, config).map(this::reason);
    }

    @NotThreadSafe
    @Procedure(name = "simplelocal.detectMany.stream", mode = Mode.READ)
    @Description("Yields a row for each seed: the community around it alone, or why there is none.")
    public Stream<Rows.Seeded> detectManyStream(
            @Name("seeds") List<Object> seeds, @Name(value = "config", defaultValue = "{}") Map<String, Object> config) {
        List<Map<String, Object>> rows = call("detectMany", "stream", seeds, config).toList();
        return IntStream.range(0, rows.size()).mapToObj(i -> seeded(seeds.get(i), rows.get(i)));
    }

    @NotThreadSafe
    @Procedure(name = "simplelocal.detectMany.cases", mode = Mode.READ)
    @Description("Yields a row for each group of overlapping communities around the seeds, the strongest first.")
    public Stream<Rows.Case> detectManyCases(
            @Name("seeds") List<Object> seeds, @Name(value = "config", defaultValue = "{}") Map<String, Object> config) {
        return call("detectMany", "cases", seeds, config).map(row -> new Rows.Case(nodes(row, "seeds"), nodes(row), row));
    }

    @NotThreadSafe
    @Procedure(name = "simplelocal.detectMany.write", mode = Mode.WRITE)
    @Description("Puts config.writeLabel on the community around each seed, and their ids in config.writeProperty.")
    public Stream<Rows.ManyWritten> detectManyWrite(
            @Name("seeds") List<Object> seeds, @Name(value = "config", defaultValue = "{}") Map<String, Object> config) {
        return call("detectMany", "write", seeds, config)
                .map(row -> new Rows.ManyWritten(nodes(row, "joined"), nodes(row, "left"), nodes(row, "moved"), row));
    }

    @NotThreadSafe
    @Procedure(name = "simplelocal.improve.stream", mode = Mode.READ)
    @Description("Yields each node of the provably best cut near the reference set.")
    public Stream<Rows.Member> improveStream(
            @Name("reference") List<Object> reference, @Name(value = "config", defaultValue = "{}") Map<String, Object> config) {
        return call("improve", "stream", reference, config).flatMap(this::members);
    }

    @NotThreadSafe
    @Procedure(name = "simplelocal.improve.stats", mode = Mode.READ)
    @Description("Yields the size, quality and cost of the provably best cut near the reference set.")
    public Stream<Rows.Stats> improveStats(
            @Name("reference") List<Object> reference, @Name(value = "config", defaultValue = "{}") Map<String, Object> config) {
        return call("improve", "stats", reference, config).map(Rows.Stats::new);
    }

    @NotThreadSafe
    @Procedure(name = "simplelocal.improve.write", mode = Mode.WRITE)
    @Description("Puts config.writeLabel on the provably best cut near the reference set.")
    public Stream<Rows.Written> improveWrite(
            @Name("reference") List<Object> reference, @Name(value = "config", defaultValue = "{}") Map<String, Object> config) {
        return call("improve", "write", reference, config).map(this::written);
    }

    @NotThreadSafe
    @Procedure(name = "simplelocal.improve.explain", mode = Mode.READ)
    @Description("Yields why each node is in the provably best cut near the reference set, and the outsiders most tied to it.")
    public Stream<Rows.Reason> improveExplain(
            @Name("reference") List<Object> reference, @Name(value = "config", defaultValue = "{}") Map<String, Object> config) {
        return call("improve", "explain", reference, config).map(this::reason);
    }

    @NotThreadSafe
    @Procedure(name = "simplelocal.pagerank.stream", mode = Mode.READ)
    @Description("Yields the config.limit nodes of highest personalised PageRank, best first, or else those of its best sweep cut.")
    public Stream<Rows.Member> pagerankStream(
            @Name("seeds") List<Object> seeds, @Name(value = "config", defaultValue = "{}") Map<String, Object> config) {
        return call("pagerank", "stream", seeds, config).flatMap(this::members);
    }

    @NotThreadSafe
    @Procedure(name = "simplelocal.pagerank.stats", mode = Mode.READ)
    @Description("Yields the size, quality and cost of the best sweep cut of the seeds' personalised PageRank.")
    public Stream<Rows.Stats> pagerankStats(
            @Name("seeds") List<Object> seeds, @Name(value = "config", defaultValue = "{}") Map<String, Object> config) {
        return call("pagerank", "stats", seeds, config).map(Rows.Stats::new);
    }

    @NotThreadSafe
    @Procedure(name = "simplelocal.pagerank.write", mode = Mode.WRITE)
    @Description("Puts config.writeLabel on the best sweep cut of the seeds' personalised PageRank.")
    public Stream<Rows.Written> pagerankWrite(
            @Name("seeds") List<Object> seeds, @Name(value = "config", defaultValue = "{}") Map<String, Object> config) {
        return call("pagerank", "write", seeds, config).map(this::written);
    }

    @NotThreadSafe
    @Procedure(name = "simplelocal.pagerank.explain", mode = Mode.READ)
    @Description("Yields the nodes of pagerank.stream, each with its path from a seed, and the outsiders most tied to them.")
    public Stream<Rows.Reason> pagerankExplain(
            @Name("seeds") List<Object> seeds, @Name(value = "config", defaultValue = "{}") Map<String, Object> config) {
        return call("pagerank", "explain", seeds, config).map(this::reason);
    }

    @NotThreadSafe
    @Procedure(name = "simplelocal.explore.stream", mode = Mode.READ)
    @Description("Yields the good communities around the seeds, from small to large; detect returns the chosen one.")
    public Stream<Rows.Scale> exploreStream(
            @Name("seeds") List<Object> seeds, @Name(value = "config", defaultValue = "{}") Map<String, Object> config) {
        return call("explore", "stream", seeds, config).map(row -> new Rows.Scale(nodes(row), row));
    }

    @NotThreadSafe
    @Procedure(name = "simplelocal.clear", mode = Mode.WRITE)
    @Description("Takes a label off the nodes that SimpleLocal put it on. Its history stays.")
    public Stream<Rows.Cleared> clear(@Name("label") String label) {
        return callOn(label, "clear").map(Rows.Cleared::new);
    }

    @NotThreadSafe
    @Procedure(name = "simplelocal.refresh", mode = Mode.WRITE)
    @Description("Asks a label's recorded question again, writes the answer, and yields who joined and who left.")
    public Stream<Rows.Refreshed> refresh(@Name("label") String label) {
        return callOn(label, "refresh")
                .map(row -> new Rows.Refreshed(nodes(row, "joined"), nodes(row, "left"), nodes(row, "moved"), row));
    }

    @NotThreadSafe
    @Procedure(name = "simplelocal.history", mode = Mode.READ)
    @Description("Yields each change of a label, the newest first: who asked what, and who joined and who left.")
    public Stream<Rows.PastChange> history(@Name("label") String label) {
        return callOn(label, "history").map(Rows.PastChange::new);
    }

    @NotThreadSafe
    @Procedure(name = "simplelocal.options", mode = Mode.READ)
    @Description("Yields each key of config, with its meaning, an example and the procedures that take it.")
    public Stream<Rows.Option> options() {
        return call("options", "stream", null, null).map(Rows.Option::new);
    }

    @NotThreadSafe
    @Procedure(name = "simplelocal.version", mode = Mode.READ)
    @Description("Yields SimpleLocal's version, after checking that its Python solver starts and matches.")
    public Stream<Rows.Version> version() {
        return call("version", "stats", null, null).map(Rows.Version::new);
    }

    private Stream<Map<String, Object>> call(String method, String mode, List<Object> nodes, Map<String, Object> config) {
        return new Bridge(transaction, guard, log).call(method, mode, nodes, config).stream();
    }

    private Stream<Map<String, Object>> callOn(String label, String method) {
        return call(method, "label", null, Collections.singletonMap("label", label));
    }

    private Rows.Written written(Map<String, Object> row) {
        return new Rows.Written(nodes(row, "joined"), nodes(row, "left"), nodes(row, "moved"), row);
    }

    /** A seed that was given by its key is yielded as its node, unless its run failed. */
    private Rows.Seeded seeded(Object given, Map<String, Object> row) {
        List<Node> found = nodes(row, "seeds");
        return new Rows.Seeded(found.isEmpty() ? given : found.get(0), nodes(row), row);
    }

    private Stream<Rows.Member> members(Map<String, Object> row) {
        List<Node> nodes = nodes(row);
        List<Double> scores = Rows.scores(row);
        return IntStream.range(0, nodes.size()).mapToObj(i -> new Rows.Member(nodes.get(i), scores.get(i), row));
    }

    private Rows.Reason reason(Map<String, Object> row) {
        List<Node> nodes = nodes(row);
        List<Relationship> relationships = ((List<?>) row.get("relationships"))
                .stream().map(id -> transaction.getRelationshipByElementId((String) id)).toList();
        Route path = nodes.isEmpty() ? null : new Route(nodes, relationships);
        return new Rows.Reason(transaction.getNodeByElementId((String) row.get("node")), path, nodes(row, "shared"), row);
    }

    private List<Node> nodes(Map<String, Object> row) {
        return nodes(row, "nodes");
    }

    private List<Node> nodes(Map<String, Object> row, String column) {
        return ((List<?>) row.get(column)).stream().map(id -> transaction.getNodeByElementId((String) id)).toList();
    }
}

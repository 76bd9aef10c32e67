package simplelocal;

import java.lang.reflect.Array;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.neo4j.graphdb.Result;
import org.neo4j.graphdb.Transaction;
import org.neo4j.graphdb.schema.IndexDefinition;
import org.neo4j.graphdb.schema.IndexSetting;
import org.neo4j.graphdb.schema.IndexType;
import org.neo4j.graphdb.schema.Schema;
import org.neo4j.logging.Log;
import org.neo4j.procedure.TerminationGuard;

/** One call: hands it to a solver, and runs the Cypher that the solver asks for in the caller's transaction. */
record Bridge(Transaction transaction, TerminationGuard guard, Log log) {
    @SuppressWarnings("unchecked")
    Stream<Row> call(String method, String mode, Object nodes, Map<String, Object> config) {
        List<?> given = listed(nodes);
        Pool pool = Pool.shared();
        try {
            Solver solver = pool.borrow(guard);
            boolean reusable = false;
            try {
                solver.awaitReady(guard);
                solver.send(true, "call", method, mode, given, config == null ? Map.of() : config);
                List<?> message = solver.receive(guard);
                while ("query".equals(message.get(0)) || "indexes".equals(message.get(0))) {
                    if ("query".equals(message.get(0))) {
                        query(solver, (String) message.get(1), (Map<String, Object>) message.get(2), (Number) message.get(3));
                    } else {
                        indexes(solver);
                    }
                    message = solver.receive(guard);
                }
                reusable = Boolean.FALSE.equals(message.get(message.size() - 1));
                if (!"result".equals(message.get(0))) {
                    throw new Failure(String.valueOf(message.get(1)));
                }
                List<Map<String, Object>> rows = (List<Map<String, Object>>) message.get(1);
                List<?> warnings = (List<?>) message.get(2);
                warnings.forEach(warning -> log.warn("simplelocal.%s: %s", method, warning));
                rows.forEach(row -> row.putIfAbsent("warnings", warnings)); // A seed's row has its own.
                return rows.stream().flatMap(row -> new Row(transaction, given, row).each());
            } finally {
                pool.giveBack(solver, reusable);
            }
        } catch (InterruptedException interrupted) {
            Thread.currentThread().interrupt();
            throw new Failure("The call was interrupted (" + interrupted + ").");
        }
    }

    /** One value stands for a list of one. A stored list arrives as an array. */
    private static List<?> listed(Object nodes) {
        if (nodes == null) {
            return List.of();
        } else if (nodes.getClass().isArray()) {
            return IntStream.range(0, Array.getLength(nodes)).mapToObj(i -> Array.get(nodes, i)).toList();
        }
        return nodes instanceof List<?> list ? list : List.of(nodes);
    }

    private void query(Solver solver, String cypher, Map<String, Object> parameters, Number seconds)
            throws InterruptedException {
        parameters.replaceAll((name, value) -> Json.withTemporals(value));
        Deadline deadline = new Deadline(seconds);
        boolean late = false;
        try (Result result = transaction.execute(cypher, parameters)) {
            deadline.enforceOn(transaction);
            List<String> columns = result.columns();
            while (!late && result.hasNext()) {
                guard.check();
                solver.send(false, "row", columns.stream().map(result.next()::get).toList());
                late = deadline.hasPassed() && result.hasNext();
            }
        } catch (RuntimeException error) {
            throw deadline.explained(error);
        } finally {
            deadline.cancel();
        }
        solver.send(true, late ? "late" : "end");
    }

    private void indexes(Solver solver) throws InterruptedException {
        Schema schema = transaction.schema();
        for (IndexDefinition index : schema.getIndexes()) {
            if (index.isNodeIndex() && !index.isCompositeIndex() && !index.isMultiTokenIndex() && findsValues(index)) {
                String label = index.getLabels().iterator().next().name();
                String property = index.getPropertyKeys().iterator().next();
                String type = index.getIndexType().name();
                String state = schema.getIndexState(index).name();
                solver.send(false, "row", List.of(label, property, type, state, index.isConstraintIndex(), index.getName()));
            }
        }
        solver.send(true, "end");
    }

    private static boolean findsValues(IndexDefinition index) {
        Map<IndexSetting, Object> settings = index.getIndexConfiguration();
        boolean ofWholeTexts = "keyword".equals(settings.get(IndexSetting.fulltext_Analyzer()))
                && !Boolean.TRUE.equals(settings.get(IndexSetting.fulltext_Eventually_Consistent()));
        return index.getIndexType() == IndexType.RANGE || index.getIndexType() == IndexType.TEXT || ofWholeTexts;
    }
}

package simplelocal;

import java.time.ZonedDateTime;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.neo4j.graphdb.Node;
import org.neo4j.graphdb.Path;
import org.neo4j.graphdb.Relationship;
import org.neo4j.graphdb.Transaction;

/**
 * A row of the solver's, and its values as Cypher's. Procedures.java, which _sandbox/signatures.py writes when the plugin
 * is compiled, fills its columns from this. `given` holds the call's nodes.
 */
record Row(Transaction transaction, List<?> given, Map<String, Object> values) {
    /** A row may stand for many, which differ only in the columns under "each". That spares the server's heap. */
    Stream<Row> each() {
        if (!(get("each") instanceof Map<?, ?> columns)) {
            return Stream.of(this);
        }
        return IntStream.range(0, ((List<?>) columns.get("node")).size()).mapToObj(i -> {
            Map<String, Object> one = new HashMap<>(values);
            columns.forEach((name, column) -> one.put((String) name, ((List<?>) column).get(i)));
            return new Row(transaction, given, one);
        });
    }

    Object get(String column) {
        return values.get(column);
    }

    <T> List<T> list(Object value, Function<Object, T> item) {
        return value instanceof List<?> items ? items.stream().map(item).toList() : List.of();
    }

    String text(Object value) {
        return (String) value;
    }

    Long whole(Object value) {
        return (Long) value;
    }

    /** JSON does not tell a whole number from a real one. */
    Double real(Object value) {
        return value instanceof Number number ? Double.valueOf(number.doubleValue()) : null;
    }

    Boolean flag(Object value) {
        return (Boolean) value;
    }

    ZonedDateTime moment(Object value) {
        return (ZonedDateTime) Json.withTemporals(value);
    }

    Node node(Object id) {
        return transaction.getNodeByElementId((String) id);
    }

    /** From the element ids of its first node and of its relationships. */
    Path path(Object value) {
        if (!(value instanceof List<?> ids)) {
            return null;
        }
        List<Relationship> relationships = list(ids.get(1), this::relationship);
        List<Node> nodes = new ArrayList<>(List.of(node(ids.get(0))));
        relationships.forEach(step -> nodes.add(step.getOtherNode(nodes.get(nodes.size() - 1))));
        return new Route(nodes, relationships);
    }

    /** From its other node, thing, type and direction, its relationship, and the names of that one's properties. */
    Map<String, Object> link(Object value) {
        List<?> fields = (List<?>) value;
        Map<String, Object> properties = new LinkedHashMap<>();
        list(fields.get(5), this::text)
                .forEach(name -> properties.put(name, relationship(fields.get(4)).getProperty(name, null)));
        Map<String, Object> link = new LinkedHashMap<>();
        link.put("other", node(fields.get(0)));
        link.put("thing", any(fields.get(1)));
        link.put("type", fields.get(2));
        link.put("outgoing", fields.get(3));
        link.put("properties", properties);
        return link;
    }

    private Relationship relationship(Object id) {
        return transaction.getRelationshipByElementId((String) id);
    }

    /** A list of names stands for those properties of the row's node. */
    @SuppressWarnings("unchecked")
    Map<String, Object> map(Object value) {
        if (!(value instanceof List<?> names)) {
            return (Map<String, Object>) value;
        }
        Map<String, Object> properties = new LinkedHashMap<>();
        names.forEach(name -> properties.put((String) name, node(get("node")).getProperty((String) name, null)));
        return properties;
    }

    /** A key, {"Node": its element id}, or {"Given": its position among the call's nodes}. */
    Object any(Object value) {
        if (value instanceof Map<?, ?> map && map.get("Given") instanceof Long position) {
            return given.get(position.intValue());
        }
        return value instanceof Map<?, ?> map && map.containsKey("Node") ? node(map.get("Node")) : Json.withTemporals(value);
    }
}

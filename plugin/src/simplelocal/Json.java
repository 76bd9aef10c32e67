package simplelocal;

import java.lang.reflect.Array;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.OffsetTime;
import java.time.ZonedDateTime;
import java.time.format.DateTimeParseException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import org.neo4j.graphdb.Node;

/** The JSON of the pipe, as Python writes and reads it. A library for this could clash with the server's own. */
final class Json {
    private static final int DEEPEST = 64;

    private final String text;
    private int at;

    private Json(String text) {
        this.text = text;
    }

    /** A UUID is written as its text, and a node or any other value that JSON lacks as a map that describes it. */
    static StringBuilder write(Object value, StringBuilder out) {
        if (value instanceof String string) {
            return quote(string, out);
        } else if (value == null || value instanceof Number || value instanceof Boolean) {
            return out.append(value);
        } else if (value instanceof UUID) {
            return quote(value.toString(), out);
        } else if (value instanceof Node node) {
            return write(Map.of("Node", node.getElementId()), out);
        } else if (value instanceof Iterable<?> items) {
            out.append('[');
            items.forEach(item -> write(item, out).append(','));
            return close(out, ']');
        } else if (value instanceof Map<?, ?> map) {
            out.append('{');
            map.forEach((key, item) -> write(item, quote(String.valueOf(key), out).append(':')).append(','));
            return close(out, '}');
        } else if (value.getClass().isArray()) {
            out.append('[');
            for (int i = 0; i < Array.getLength(value); i++) {
                write(Array.get(value, i), out).append(',');
            }
            return close(out, ']');
        }
        return write(Map.of(value.getClass().getSimpleName(), value.toString()), out);
    }

    /** Undoes what write does to a date or a time, also within lists. */
    static Object withTemporals(Object value) {
        if (value instanceof List<?> items) {
            return items.stream().map(Json::withTemporals).toList();
        }
        if (!(value instanceof Map<?, ?> map && map.size() == 1 && map.values().iterator().next() instanceof String time)) {
            return value;
        }
        try {
            return switch (String.valueOf(map.keySet().iterator().next())) {
                case "LocalDate" -> LocalDate.parse(time);
                case "LocalTime" -> LocalTime.parse(time);
                case "OffsetTime" -> OffsetTime.parse(time);
                case "LocalDateTime" -> LocalDateTime.parse(time);
                case "ZonedDateTime" -> ZonedDateTime.parse(time);
                default -> value;
            };
        } catch (DateTimeParseException error) {
            throw new Failure("A parameter is a map, and no date or time (" + error.getMessage() + ").");
        }
    }

    private static StringBuilder close(StringBuilder out, char bracket) {
        if (out.charAt(out.length() - 1) == ',') {
            out.setLength(out.length() - 1);
        }
        return out.append(bracket);
    }

    private static StringBuilder quote(String string, StringBuilder out) {
        out.append('"');
        int plain = 0;
        for (int i = 0; i < string.length(); i++) {
            char c = string.charAt(i);
            if (c < ' ' || c > '~' || c == '"' || c == '\\') {
                out.append(string, plain, i).append("\\u").append(Integer.toHexString(0x10000 | c), 1, 5);
                plain = i + 1;
            }
        }
        return (plain == 0 ? out.append(string) : out.append(string, plain, string.length())).append('"');
    }

    /** Throws IllegalArgumentException, and nothing else, for text that is not JSON. */
    static Object read(String text) {
        Json json = new Json(text);
        Object value = json.value(0);
        if (json.at < text.length()) {
            throw json.broken();
        }
        return value;
    }

    private Object value(int depth) {
        if (depth > DEEPEST) {
            throw broken();
        } else if (takes('"')) {
            return string();
        } else if (takes('[')) {
            List<Object> items = new ArrayList<>();
            while (goesOn(']', items.isEmpty())) {
                items.add(value(depth + 1));
            }
            return items;
        } else if (takes('{')) {
            Map<String, Object> map = new LinkedHashMap<>();
            while (goesOn('}', map.isEmpty())) {
                expect('"');
                String key = string();
                expect(':');
                map.put(key, value(depth + 1));
            }
            return map;
        }
        int start = at;
        while (at < text.length() && ",]}".indexOf(text.charAt(at)) < 0) {
            at++;
        }
        String word = text.substring(start, at);
        return switch (word) {
            case "null" -> null;
            case "true", "false" -> Boolean.valueOf(word);
            default -> word.chars().allMatch(c -> c == '-' || Character.isDigit(c))
                    ? (Object) Long.valueOf(word)
                    : (Object) Double.valueOf(word);
        };
    }

    private String string() {
        StringBuilder out = new StringBuilder();
        for (char c = next(); c != '"'; c = next()) {
            if (c != '\\') {
                out.append(c);
            } else if (takes('u')) {
                out.append((char) Integer.parseInt(new String(new char[] {next(), next(), next(), next()}), 16));
            } else {
                int escape = "\"\\/bfnrt".indexOf(next());
                if (escape < 0) {
                    throw broken();
                }
                out.append("\"\\/\b\f\n\r\t".charAt(escape));
            }
        }
        return out.toString();
    }

    private boolean goesOn(char bracket, boolean first) {
        if (takes(bracket)) {
            return false;
        }
        if (!first) {
            expect(',');
        }
        return true;
    }

    private boolean takes(char c) {
        boolean found = at < text.length() && text.charAt(at) == c;
        at += found ? 1 : 0;
        return found;
    }

    private void expect(char c) {
        if (!takes(c)) {
            throw broken();
        }
    }

    private char next() {
        if (at >= text.length()) {
            throw broken();
        }
        return text.charAt(at++);
    }

    private IllegalArgumentException broken() {
        return new IllegalArgumentException("not JSON at character " + at);
    }
}

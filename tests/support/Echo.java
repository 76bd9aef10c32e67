package simplelocal;

import java.io.BufferedReader;
import java.io.InputStreamReader;
import java.nio.charset.StandardCharsets;

/** Writes each line of JSON back. Any exception but a refusal ends it with a failure. */
final class Echo {
    public static void main(String[] arguments) {
        new BufferedReader(new InputStreamReader(System.in, StandardCharsets.UTF_8)).lines().forEach(line -> {
            try {
                System.out.println(Json.write(Json.read(line), new StringBuilder()));
            } catch (IllegalArgumentException refusal) {
                System.out.println("refused: " + refusal.getClass());
            }
        });
    }
}

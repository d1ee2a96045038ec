package dev.pawl.internal.service;

import java.util.regex.Pattern;

/** The readers and the solver word their remedies as flags. A client of the service has a definition instead. */
final class Remedies {
    private static final Pattern FIELD =
            Pattern.compile("(?<= )--(na|text|ignore|target|weight|positive|decimal|l2|tol)\\b");

    private Remedies() {}

    static String forHttp(String message) {
        String plain = message.replace("--loss logistic", "\"loss\": \"logistic\"")
                .replace("give --decimal . or --decimal ,", "give --decimal")
                .replaceAll("give --decimal [.,] if", "give --decimal if")
                .replace(", or give --no-header if the first row is data", "");
        return FIELD.matcher(plain).replaceAll("the definition's \"$1\"");
    }
}

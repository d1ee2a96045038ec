package dev.pawl.internal.service.http;

import akka.http.javadsl.model.HttpHeader;
import akka.http.javadsl.model.HttpRequest;
import dev.pawl.api.BadInputException;
import dev.pawl.internal.input.text.Input;
import dev.pawl.internal.wording.Words;
import java.net.InetSocketAddress;
import java.nio.charset.StandardCharsets;
import java.security.MessageDigest;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Who may call. On loopback, a foreign Host header means that a web page has rebound its name to this machine, and a
 * foreign Origin anywhere means that another site's page is calling.
 */
public final class Guard {
    private static final int SHORTEST_TOKEN = 16;
    private static final Pattern LOOPBACK = Pattern.compile("(?i)(localhost|127(\\.\\d{1,3}){3}|\\[::1])(:\\d+)?");

    private final boolean loopback;
    private final List<String> allowed;
    private final byte @Nullable [] tokenHash;
    private final byte @Nullable [] predictHash;

    /** What a route asks of its caller. An open one holds no data. */
    public enum Access {
        OPEN,
        PREDICT,
        FULL
    }

    /** The bearer tokens: one that is good for all routes, and one for predictions alone. */
    public record Tokens(@Nullable String full, @Nullable String predict) {
        /** Refuses a token that is weak, or that would guard nothing. */
        public Tokens {
            check(full, "PAWL_TOKEN or with --token-file");
            check(predict, "--predict-token-file");
            if (predict != null && (full == null || predict.equals(full))) {
                throw new BadInputException(
                        "--predict-token-file needs another token for the other routes; give that in"
                                + " PAWL_TOKEN or with --token-file");
            }
        }

        private static void check(@Nullable String token, String place) {
            if (token != null && (token.length() < SHORTEST_TOKEN || !token.matches("[A-Za-z0-9._~+/-]+=*"))) {
                throw new BadInputException("the token is too short, or has characters that a header cannot; give "
                        + SHORTEST_TOKEN + " or more letters and digits in " + place);
            }
        }
    }

    /** A guard that also accepts those hosts, which a proxy before the service answers to. */
    public Guard(InetSocketAddress address, Tokens tokens, List<String> allowed) {
        this.loopback = address.getAddress().isLoopbackAddress();
        if (!loopback && tokens.full() == null) {
            throw new BadInputException("listening on " + address.getHostString() + " needs a bearer token; give "
                    + SHORTEST_TOKEN + " or more letters and digits in PAWL_TOKEN or with --token-file");
        }
        for (String name : allowed) {
            if (!name.matches("([A-Za-z0-9._-]+|\\[[0-9A-Fa-f:.]+])(:\\d{1,5})?")) {
                throw new BadInputException(
                        "--allow-host takes a name such as models.example.com, perhaps with a port, but is "
                                + Words.quoted(name));
            }
        }
        this.allowed = allowed;
        this.tokenHash = tokens.full() == null ? null : hash(tokens.full());
        this.predictHash = tokens.predict() == null ? null : hash(tokens.predict());
    }

    /** Refuses the request, or returns. */
    public void check(HttpRequest request, Access access) {
        String host = request.getHeader("host").map(HttpHeader::value).orElse("");
        if (loopback && !LOOPBACK.matcher(host).matches() && !isAllowed(host)) {
            throw new Refusal(
                    403,
                    "the Host header is foreign; call this service as localhost or 127.0.0.1, or start it with --allow-host");
        }
        Optional<String> origin =
                request.getHeader("origin").map(header -> header.value().replaceFirst("^https?://", ""));
        if (origin.isPresent() && !origin.get().equalsIgnoreCase(host) && !isAllowed(origin.get())) {
            throw new Refusal(
                    403, "the Origin header is foreign; only the service's own pages may call it from a browser");
        }
        if (tokenHash != null && access != Access.OPEN) {
            checkToken(request.getHeader("authorization").map(HttpHeader::value).orElse(""), access);
        }
    }

    private void checkToken(String header, Access access) {
        byte[] given = hash(
                header.regionMatches(true, 0, "Bearer ", 0, 7)
                        ? header.substring(7).strip()
                        : "");
        boolean predicts = MessageDigest.isEqual(predictHash, given);
        if (!predicts && !MessageDigest.isEqual(tokenHash, given)) {
            throw new Refusal(401, "the token is missing or wrong; send the header Authorization: Bearer TOKEN");
        } else if (predicts && access != Access.PREDICT) {
            throw new Refusal(403, "this token is good for predictions alone; send the service's other token");
        }
    }

    /** A name that was given without a port stands for every port. */
    private boolean isAllowed(String host) {
        return allowed.stream()
                .anyMatch(
                        name -> name.equalsIgnoreCase(host) || name.equalsIgnoreCase(host.replaceFirst(":\\d+$", "")));
    }

    /** Hashes are compared, so that the time taken tells nothing of the token, not even its length. */
    private static byte[] hash(String token) {
        return Input.sha256().digest(token.getBytes(StandardCharsets.UTF_8));
    }
}

package dev.pawl.internal.service.http;

import akka.http.javadsl.model.HttpHeader;
import akka.http.javadsl.model.HttpRequest;
import dev.pawl.api.BadInputException;
import dev.pawl.internal.input.text.Input;
import dev.pawl.internal.wording.Words;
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
    private static final Pattern LOOPBACK = Pattern.compile("(?i)(localhost|127(\\.\\d{1,3}){3}|\\[::1])(:\\d+)?");

    private final boolean loopback;
    private final List<String> allowed;
    private final byte @Nullable [] tokenHash;

    /** A guard that also accepts those hosts, which a proxy before the service answers to. */
    public Guard(boolean loopback, @Nullable String token, List<String> allowed) {
        for (String name : allowed) {
            if (!name.matches("([A-Za-z0-9._-]+|\\[[0-9A-Fa-f:.]+])(:\\d{1,5})?")) {
                throw new BadInputException(
                        "--allow-host takes a name such as models.example.com, perhaps with a port, but is "
                                + Words.quoted(name));
            }
        }
        this.allowed = allowed;
        this.loopback = loopback;
        this.tokenHash = token == null ? null : hash(token);
    }

    /** Refuses the request, or returns. An open route holds no data, and needs no token. */
    public void check(HttpRequest request, boolean open) {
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
        if (tokenHash != null && !open) {
            String given =
                    request.getHeader("authorization").map(HttpHeader::value).orElse("");
            if (!given.regionMatches(true, 0, "Bearer ", 0, 7)
                    || !MessageDigest.isEqual(tokenHash, hash(given.substring(7).strip()))) {
                throw new Refusal(401, "the token is missing or wrong; send the header Authorization: Bearer TOKEN");
            }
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

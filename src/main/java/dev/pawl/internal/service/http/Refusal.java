package dev.pawl.internal.service.http;

import dev.pawl.internal.store.Json;

/** A request that is answered with an error status. */
public final class Refusal extends RuntimeException {
    private static final long serialVersionUID = 1L;

    private final int status;
    private final transient Json more;

    public Refusal(int status, String detail) {
        this(status, detail, new Json());
    }

    public Refusal(int status, String detail, Json more) {
        super(detail, null, false, false);
        this.status = status;
        this.more = more;
    }

    public static Refusal overloaded(String what) {
        return new Refusal(429, what + "; send the request again in a moment");
    }

    public int status() {
        return status;
    }

    /** Further members of the problem document. */
    Json more() {
        return more;
    }
}

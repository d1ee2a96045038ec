package dev.pawl.internal.service;

import dev.pawl.internal.store.Json;

/** A request that is answered with an error status. */
final class Refusal extends RuntimeException {
    private static final long serialVersionUID = 1L;

    private final int status;
    private final transient Json more;

    Refusal(int status, String detail) {
        this(status, detail, new Json());
    }

    Refusal(int status, String detail, Json more) {
        super(detail, null, false, false);
        this.status = status;
        this.more = more;
    }

    static Refusal overloaded(String what) {
        return new Refusal(429, what + "; send the request again in a moment");
    }

    int status() {
        return status;
    }

    /** Further members of the problem document. */
    Json more() {
        return more;
    }
}

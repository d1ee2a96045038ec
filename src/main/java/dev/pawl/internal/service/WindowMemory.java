package dev.pawl.internal.service;

import dev.pawl.internal.online.Learning;
import dev.pawl.internal.service.http.Refusal;
import dev.pawl.internal.wording.InputFault;

/** The heap that the windows of all models take. Only the store's thread calls it. */
final class WindowMemory {
    private final long limit;
    private long total;

    /** No one window may take more than that many bytes. */
    WindowMemory(long limit) {
        this.limit = limit;
    }

    /** The share of a window that has that many bytes already. */
    Share share(long bytes) {
        Share share = new Share();
        share.grow(bytes);
        return share;
    }

    /** What one window takes. */
    final class Share {
        private long bytes;

        void grow(long more) {
            bytes += more;
            total += more;
        }

        void release() {
            grow(-bytes);
        }

        /** Refuses growth past a limit. */
        void check(long growth) {
            if (growth > 0 && bytes + growth > limit) {
                throw new Refusal(507, InputFault.template(Learning.overLimit(limit)));
            }
            if (growth > 0 && total + growth > Runtime.getRuntime().maxMemory() / 3) {
                throw new Refusal(
                        507,
                        "the windows of all models would take more than a third of the heap; delete a model, or raise the heap with PAWL_OPTS=-Xmx");
            }
        }
    }
}

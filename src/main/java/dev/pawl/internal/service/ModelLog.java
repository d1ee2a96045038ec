package dev.pawl.internal.service;

import dev.pawl.api.BadInputException;
import dev.pawl.internal.online.Version;
import dev.pawl.internal.service.storage.Seldom;
import dev.pawl.internal.wording.Words;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The lines that an operator gets about one model: one for each event, or one a minute for those that recur. */
final class ModelLog {
    private static final Logger LOG = LoggerFactory.getLogger(ModelLog.class);

    private final String name;
    private final Seldom seldom = new Seldom();

    ModelLog(String name) {
        this.name = name;
    }

    /** Tells what follows the words "the model NAME". */
    void info(String what) {
        LOG.info("the model {} {}", name, Words.plain(what));
    }

    void warn(String what) {
        LOG.warn("the model {} {}", name, Words.plain(what));
    }

    /** Warns of something of that kind, unless the last minute has had such a line. */
    void warnSeldom(Object kind, String what) {
        if (seldom.isDue(kind)) {
            warn(what);
        }
    }

    /** Tells how learning has changed with an update. */
    void learnt(LearningStatus before, LearningStatus after, @Nullable Throwable problem) {
        Version old = before.version();
        Version version = after.version();
        if (problem != null && !(problem instanceof BadInputException)) {
            LOG.error("the model {} could not be refitted", name, problem);
        } else if (after.problem() != null && before.problem() == null) {
            warn((old == null ? "has no version yet: " : "keeps its last version: ") + after.problem());
        } else if (version != null && after.problem() == null && before.problem() != null) {
            info("is learning again, with version " + version.version());
        }
        if (version != null
                && version.model().converged() != (old == null || old.model().converged())) {
            warnSeldom(
                    version.model().converged(),
                    "has version " + version.version() + ", which "
                            + (version.model().converged()
                                    ? "is certified again"
                                    : "is not certified: " + version.model().stopReason()));
        }
    }
}

package dev.pawl.internal.engine;

import dev.pawl.api.Settings;
import dev.pawl.internal.data.Rows;
import dev.pawl.internal.method.HeadStart;
import dev.pawl.internal.method.Tuning;

/** What starts a run on the rows of this process. */
public interface Launcher {
    /** The constants from the configuration. */
    Tuning tuning();

    /** Starts to solve the rows. */
    Running start(Rows rows, Settings settings, HeadStart headStart);
}

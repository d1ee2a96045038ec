package dev.pawl.internal.cli;

import dev.pawl.api.Settings;
import picocli.CommandLine.Option;

/** The penalty, for the commands that do not choose it themselves. */
final class PenaltyOptions {
    @Option(
            names = "--l1",
            paramLabel = "X",
            order = 101,
            description = "The weight of the Lasso penalty, the sum of |x|. Default: 0.")
    private double l1;

    @Option(
            names = "--l2",
            paramLabel = "X",
            order = 102,
            description = "The weight of the ridge penalty, half the sum of x squared. Default: 0.")
    private double l2;

    Settings on(Settings settings) {
        return settings.toBuilder().l1(l1).l2(l2).build();
    }
}

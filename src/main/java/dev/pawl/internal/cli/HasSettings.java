package dev.pawl.internal.cli;

import picocli.CommandLine.Model.CommandSpec;

/** A command that takes flags from the table of settings, beside its own. */
interface HasSettings {
    void addFlags(CommandSpec command);
}

package dev.pawl.internal.cli.options;

import picocli.CommandLine.Model.CommandSpec;

/** A command that takes flags from the table of settings, beside its own. */
public interface HasSettings {
    void addFlags(CommandSpec command);
}

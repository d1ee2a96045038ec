package dev.pawl.internal.online.intake;

/** What a stream takes: rows, or a changed definition for the same rows. */
public sealed interface StreamInput permits Arrival, StreamDefinition {}

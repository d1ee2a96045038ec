package dev.pawl.internal.cli;

import java.util.Properties;
import org.slf4j.LoggerFactory;

/** Keeps the libraries quiet but for errors. A system property that the user has set stays as it is. */
final class Logging {
    /** Netlib logs through the JDK's own logger, which forgets its level unless something holds on to it. */
    private static final java.util.logging.Logger NETLIB = java.util.logging.Logger.getLogger("dev.ludovic.netlib");

    private Logging() {}

    static void configure() {
        NETLIB.setLevel(java.util.logging.Level.OFF);
        Properties properties = System.getProperties();
        properties.putIfAbsent("org.slf4j.simpleLogger.defaultLogLevel", "error");
        properties.putIfAbsent("org.slf4j.simpleLogger.log.dev.pawl", "warn");
        properties.putIfAbsent("org.slf4j.simpleLogger.log.org.sqlite", "off");
        properties.putIfAbsent("org.slf4j.simpleLogger.showThreadName", "false");
        properties.putIfAbsent("org.slf4j.simpleLogger.showLogName", "false");
        // Starts SLF4J before two threads can race to, which makes it print a warning.
        LoggerFactory.getILoggerFactory();
    }
}

package dev.pawl.internal.cli;

import dev.pawl.internal.kernel.Netlib;
import java.util.Properties;
import org.slf4j.LoggerFactory;

/** Keeps the libraries quiet but for errors. A system property that the user has set stays as it is. */
final class Logging {

    private Logging() {}

    static void configure() {
        Netlib.quieten();
        Properties properties = System.getProperties();
        // No option takes a date or a database, whose converters picocli would load.
        properties.putIfAbsent("picocli.converters.excludes", "java.sql.*,java.time.*");
        // Naming the provider spares a search of every jar.
        properties.putIfAbsent("slf4j.provider", "org.slf4j.simple.SimpleServiceProvider");
        properties.putIfAbsent("slf4j.internal.verbosity", "WARN");
        properties.putIfAbsent("org.slf4j.simpleLogger.defaultLogLevel", "error");
        properties.putIfAbsent("org.slf4j.simpleLogger.log.dev.pawl", "warn");
        properties.putIfAbsent("org.slf4j.simpleLogger.log.dev.pawl.internal.service", "info");
        properties.putIfAbsent("org.slf4j.simpleLogger.log.org.sqlite", "off");
        properties.putIfAbsent("org.slf4j.simpleLogger.showThreadName", "false");
        properties.putIfAbsent("org.slf4j.simpleLogger.showLogName", "false");
        // Starts SLF4J before two threads can race to, which makes it print a warning.
        LoggerFactory.getILoggerFactory();
    }
}

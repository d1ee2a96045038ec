package dev.pawl.internal.kafka;

import com.typesafe.config.Config;
import com.typesafe.config.ConfigObject;
import com.typesafe.config.ConfigUtil;
import dev.pawl.internal.wording.InputFault;
import dev.pawl.internal.wording.Words;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Collectors;

/** The clusters of the server's own configuration, each with the properties of its client. They may hold secrets. */
public final class Brokers {
    /** Where they stand in the configuration. */
    public static final String PATH = "pawl.service.kafka";

    private final Map<String, Map<String, Object>> clusters = new TreeMap<>();

    /** Reads them, and refuses one that has no address. */
    public Brokers(Config config) {
        Config all = config.getConfig(PATH);
        all.root().forEach((name, value) -> {
            Map<String, Object> properties = new HashMap<>();
            if (value instanceof ConfigObject object) {
                // A property may be written with or without quotes around its dots.
                object.toConfig()
                        .entrySet()
                        .forEach(entry -> properties.put(
                                String.join(".", ConfigUtil.splitPath(entry.getKey())),
                                entry.getValue().unwrapped() instanceof List<?> items
                                        ? items.stream().map(String::valueOf).collect(Collectors.joining(","))
                                        : String.valueOf(entry.getValue().unwrapped())));
            }
            if (!properties.containsKey("bootstrap.servers")) {
                throw new InputFault(
                        PATH + "." + Words.plain(name) + " has no bootstrap.servers; config/pawl.conf shows a cluster");
            }
            clusters.put(name, properties);
        });
    }

    /** The properties of a cluster's client. */
    public Map<String, Object> of(String name) {
        Map<String, Object> properties = clusters.get(name);
        if (properties == null) {
            throw new InputFault("the server knows no Kafka cluster " + Words.quoted(name) + "; "
                    + (clusters.isEmpty() ? "" : "name one of " + Words.listed(clusters.keySet()) + ", or ")
                    + "add it to " + PATH + " in the server's configuration");
        }
        return new HashMap<>(properties);
    }
}

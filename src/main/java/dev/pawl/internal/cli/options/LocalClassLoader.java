package dev.pawl.internal.cli.options;

import java.io.IOException;
import java.util.Collections;
import java.util.Enumeration;
import java.util.List;
import java.util.stream.Stream;

/**
 * Hides the default configuration of the modules that a command does not use. Akka would parse it all and load every
 * serialiser that it names, which is half the time that it takes to start.
 */
final class LocalClassLoader extends ClassLoader {
    private static final List<String> UNUSED_ON_A_CLUSTER =
            List.of("akka-cluster-t", "akka-coordination", "akka-distributed", "akka-http", "akka-parsing");

    private final List<String> unused;

    /** For a node of a cluster, or for a command that runs in one process. */
    LocalClassLoader(boolean cluster) {
        super(LocalClassLoader.class.getClassLoader());
        unused = Stream.concat(
                        UNUSED_ON_A_CLUSTER.stream(),
                        cluster ? Stream.empty() : Stream.of("akka-cluster", "akka-remote"))
                .toList();
    }

    @Override
    public Enumeration<java.net.URL> getResources(String name) throws IOException {
        List<java.net.URL> found = Collections.list(super.getResources(name));
        found.removeIf(url -> name.equals("reference.conf") && isUnused(url.getPath()));
        return Collections.enumeration(found);
    }

    private boolean isUnused(String path) {
        int jar = path.lastIndexOf('/', path.lastIndexOf('!')) + 1;
        return unused.stream().anyMatch(prefix -> path.startsWith(prefix, jar));
    }
}

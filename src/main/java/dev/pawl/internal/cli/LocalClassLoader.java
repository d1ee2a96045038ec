package dev.pawl.internal.cli;

import java.io.IOException;
import java.net.URL;
import java.util.Collections;
import java.util.Enumeration;
import java.util.List;

/**
 * Hides the default configuration of the cluster and the service from a command that runs in one process. Akka would
 * parse it all and load every serialiser that it names, which is half the time that it takes to start.
 */
final class LocalClassLoader extends ClassLoader {
    private static final List<String> UNUSED = List.of(
            "akka-cluster", "akka-coordination", "akka-distributed", "akka-http", "akka-parsing", "akka-remote");

    LocalClassLoader() {
        super(LocalClassLoader.class.getClassLoader());
    }

    @Override
    public Enumeration<URL> getResources(String name) throws IOException {
        List<URL> found = Collections.list(super.getResources(name));
        found.removeIf(url -> name.equals("reference.conf") && isUnused(url.getPath()));
        return Collections.enumeration(found);
    }

    private static boolean isUnused(String path) {
        int jar = path.lastIndexOf('/', path.lastIndexOf('!')) + 1;
        return UNUSED.stream().anyMatch(prefix -> path.startsWith(prefix, jar));
    }
}

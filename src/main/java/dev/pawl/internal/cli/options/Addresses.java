package dev.pawl.internal.cli.options;

import dev.pawl.api.BadInputException;
import dev.pawl.internal.wording.Words;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.UnknownHostException;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Reads network addresses from flags. */
public final class Addresses {
    private static final Pattern HOST_PORT = Pattern.compile("\\[?(.+?)]?:(\\d{1,5})");

    private Addresses() {}

    public static InetSocketAddress of(String host, int port) {
        if (port < 0 || port > 65_535) {
            throw new BadInputException("a port is from 0 to 65535, but this one is " + port);
        }
        try {
            return new InetSocketAddress(InetAddress.getByName(host), port);
        } catch (UnknownHostException e) {
            throw new BadInputException(
                    "the host " + Words.quoted(host) + " is not known; give a name or an address, such as 127.0.0.1",
                    e);
        }
    }

    public static InetSocketAddress parse(String flag, String text) {
        Matcher parts = HOST_PORT.matcher(text);
        if (!parts.matches()) {
            throw new BadInputException(
                    flag + " takes HOST:PORT, such as 127.0.0.1:2552, but is " + Words.quoted(text));
        }
        return of(parts.group(1), Integer.parseInt(parts.group(2)));
    }

    /** A port of loopback that was free a moment ago. */
    public static int freePort() throws IOException {
        try (java.net.ServerSocket socket =
                new java.net.ServerSocket(0, 1, java.net.InetAddress.getLoopbackAddress())) {
            return socket.getLocalPort();
        }
    }
}

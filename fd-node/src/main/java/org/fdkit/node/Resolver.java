package org.fdkit.node;

import java.io.IOException;
import java.util.List;

/**
 * Looks up the name in a peer's address. Called off the protocol thread, repeatedly, and for several names at once; may
 * block. It is asked only about addresses that the transport would look up itself, so never about the bound one.
 */
@FunctionalInterface
public interface Resolver {
    /**
     * Returns the addresses that {@code udp://b.example:7946} stands for now, such as {@code udp://10.0.0.2:7946}. After
     * an empty answer or an exception, the last good answer stays in use.
     */
    List<String> resolve(String address) throws IOException;
}

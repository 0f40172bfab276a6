package org.fdkit.node;

import static java.util.Objects.requireNonNull;

import java.util.Collection;
import java.util.List;
import org.fdkit.spi.Address;

/** The addresses in a node's direct reach, which the application may change while the node runs. Thread-safe. */
public final class NeighbourList {
    private volatile List<Address> addresses = List.of();

    private NeighbourList() {}

    /**
     * Returns a list that starts with these addresses.
     *
     * @throws IllegalArgumentException if one is malformed
     */
    public static NeighbourList of(String... addresses) {
        NeighbourList list = new NeighbourList();
        list.set(List.of(addresses));
        return list;
    }

    /**
     * Replaces the addresses, from the next broadcast on.
     *
     * @throws IllegalArgumentException if one is malformed; the list then stays as it was
     */
    public void set(Collection<String> neighbours) {
        addresses = requireNonNull(neighbours, "neighbours").stream()
                .map(Address::parse)
                .distinct()
                .toList();
    }

    /** Returns the current addresses. */
    public List<Address> addresses() {
        return addresses;
    }

    @Override
    public String toString() {
        return addresses.toString();
    }
}

package org.fdkit.node.core;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.fdkit.ProcessId;
import org.fdkit.node.NeighbourList;
import org.fdkit.node.NodeBuilder;
import org.fdkit.node.Resolver;
import org.fdkit.node.wire.EnvelopeCodec;
import org.fdkit.node.wire.Frame;
import org.fdkit.node.wire.Keys;
import org.fdkit.spi.Address;
import org.fdkit.spi.TransportProvider;
import org.jspecify.annotations.Nullable;

/** A node's settings, checked by {@link NodeSpec}; {@link NodeBuilder} says what each means. No roster, no fixed group. */
@SuppressWarnings("exports") // Only this module reads the keys.
public record NodeConfig(
        ProcessId id,
        Address bind,
        @Nullable TransportProvider transport,
        @Nullable Address advertise,
        @Nullable Roster roster,
        List<Address> seeds,
        String cluster,
        @Nullable Keys keys,
        Map<String, String> metadata,
        int maxDatagramBytes,
        Duration forgetAfter,
        @Nullable Resolver resolver,
        @Nullable NeighbourList neighbours) {

    /** Returns every address that was given for others to use. */
    public List<Address> peerAddresses() {
        List<Address> addresses = new ArrayList<>(seeds);
        if (roster != null) {
            addresses.addAll(roster.addresses().values());
        }
        if (advertise != null) {
            addresses.add(advertise);
        }
        return addresses;
    }

    /** Returns the room for frames in one datagram. */
    int frameBytes() {
        return maxDatagramBytes - EnvelopeCodec.overhead(id, keys != null);
    }

    /** Returns the room for one protocol's message. */
    int maxMessageBytes() {
        return frameBytes() - Frame.OVERHEAD - Slot.HEADER_BYTES;
    }
}

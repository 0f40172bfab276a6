package org.fdkit.micrometer;

import io.micrometer.core.instrument.Tags;
import org.fdkit.DropReason;
import org.fdkit.Node;
import org.fdkit.NodeStats;

/** Reads a node's own counters. */
final class NodeMeters {
    private static final Tags SENT = Tags.of("direction", "sent");
    private static final Tags RECEIVED = Tags.of("direction", "received");
    private static final String DATAGRAMS = "Datagrams exchanged with the transport";
    private static final String BYTES = "Bytes exchanged with the transport, without its own headers";

    private NodeMeters() {}

    static void bind(Node node, Binding binding) {
        binding.gauge(
                "fdkit.members",
                "Members of the group, this node included",
                () -> node.members().size());
        binding.total("fdkit.datagrams", DATAGRAMS, SENT, node, NodeStats::datagramsSent);
        binding.total("fdkit.datagrams", DATAGRAMS, RECEIVED, node, NodeStats::datagramsReceived);
        binding.total("fdkit.traffic.bytes", BYTES, SENT, node, NodeStats::bytesSent);
        binding.total("fdkit.traffic.bytes", BYTES, RECEIVED, node, NodeStats::bytesReceived);
        for (DropReason reason : DropReason.values()) {
            binding.total(
                    "fdkit.drops",
                    "Datagrams and messages discarded",
                    Binding.tag("reason", reason),
                    node,
                    stats -> stats.dropped(reason));
        }
        binding.nanos(
                "fdkit.loop.lag",
                "The worst lateness of a timer in the last minute or two",
                () -> node.stats().loopLag().toNanos());
        binding.total("fdkit.loop.pauses", "Stalls of the protocol thread", Tags.empty(), node, NodeStats::pauses);
        binding.total(
                "fdkit.listener.overflows",
                "Changes merged because a listener fell behind",
                Tags.empty(),
                node,
                NodeStats::listenerOverflows);
    }
}

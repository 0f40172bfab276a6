package org.fdkit.tests.mobile;

import com.google.common.collect.Maps;
import com.google.common.collect.Sets;
import java.util.stream.Collectors;
import org.fdkit.FailureDetector;
import org.fdkit.LeaderOracle;
import org.fdkit.Node;
import org.fdkit.ProcessId;
import org.fdkit.ValueOracle;
import org.fdkit.detectors.Centrality;
import org.fdkit.detectors.DisconnectionDetector;
import org.fdkit.detectors.MobileDetectors;
import org.fdkit.detectors.MobileOptions;
import org.fdkit.output.Presences;
import org.fdkit.reductions.MobileReductions;

/** All that it takes to tell causes apart and to lead each partition, for members that stand in a line. */
record Stack(
        DisconnectionDetector disconnections,
        FailureDetector outside,
        ValueOracle<Presences> causes,
        LeaderOracle leader) {
    static Stack attach(Node node, MobileOptions options) {
        var disconnections = MobileDetectors.disconnections(node, options);
        var heartbeats = MobileDetectors.heartbeats(node, disconnections, options);
        var participants = MobileDetectors.participants(node, heartbeats, options);
        var outside = MobileReductions.partitionDetector(node, participants, disconnections);
        var links = Maps.toMap(node.members(), from -> Sets.filter(node.members(), to -> areAdjacent(from, to)));
        var neighbours = MobileDetectors.neighbours(node, disconnections, options);
        return new Stack(
                disconnections,
                outside,
                MobileReductions.partitionCauses(node, outside, disconnections, links),
                MobileDetectors.centralLeader(node, neighbours, Centrality.CLOSENESS, options));
    }

    static boolean areAdjacent(ProcessId one, ProcessId other) {
        return Math.abs(one.name().charAt(0) - other.name().charAt(0)) == 1;
    }

    /** Returns the initial of each member's presence, and the leader. */
    String describe() {
        return causes.value().byProcess().values().stream()
                        .map(presence -> presence.name().substring(0, 1))
                        .collect(Collectors.joining())
                + " led by " + leader.leader().orElseThrow();
    }
}

package org.fdkit.tests.faults;

import static java.time.Duration.ofMillis;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;
import static org.fdkit.tests.faults.Cluster.A;
import static org.fdkit.tests.faults.Cluster.B;
import static org.fdkit.tests.faults.Cluster.C;
import static org.fdkit.tests.faults.Cluster.D;
import static org.fdkit.tests.faults.Cluster.E;

import java.util.ArrayList;
import java.util.List;
import org.fdkit.NodeStats;
import org.fdkit.ProcessId;
import org.fdkit.testkit.Datagram;
import org.fdkit.testkit.Simulation;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class StallsTest {
    @Test
    void stalledObserverSuspectsNobodyYetStillDetectsARealCrash() {
        Cluster cluster = Cluster.of(3);

        cluster.sim.pause(A, ofSeconds(2));
        cluster.sim.runFor(ofSeconds(4));
        assertThat(cluster.changes).noneMatch(told -> told.observer().equals(A));
        assertThat(cluster.sim.node(A).stats().pauses()).isEqualTo(1);

        cluster.sim.crash(C);
        cluster.sim.runFor(ofSeconds(1));
        assertThat(cluster.suspectedBy(A)).containsExactly(C);
    }

    @Test
    void lagShowsAStallWhileItLastsAndForAMinuteAfterwards() {
        Cluster cluster = Cluster.of(3);
        NodeStats stats = cluster.sim.node(A).stats();

        // Each stall falls in another part of the minute.
        for (int stall = 0; stall < 4; stall++) {
            cluster.sim.pause(A, ofSeconds(12));
            cluster.sim.runFor(ofSeconds(6));
            assertThat(stats.loopLag()).isBetween(ofSeconds(5), ofSeconds(6));
            cluster.sim.runFor(ofSeconds(6 + 59));
            assertThat(stats.loopLag()).isBetween(ofSeconds(11), ofSeconds(13));
            cluster.sim.runFor(ofSeconds(62));
            assertThat(stats.loopLag()).isLessThan(ofMillis(1));
        }

        cluster.sim.leave(A);
        cluster.sim.runFor(ofSeconds(10));
        assertThat(stats.loopLag()).isLessThan(ofMillis(1));
    }

    @Test
    void stalledObserverWhoseInputWasLostSuspectsNobodyEither() {
        Cluster cluster = Cluster.of(3);

        cluster.sim.pause(A, ofSeconds(10));
        cluster.sim.isolate(A);
        cluster.sim.runFor(ofSeconds(10));
        cluster.sim.heal();
        cluster.sim.runFor(ofSeconds(2));

        assertThat(cluster.changes).noneMatch(told -> told.observer().equals(A));
        cluster.assertOneViewAndOneLeader();
    }

    @Test
    void slowNodesNeverGetHealthyOnesDeclaredDead() {
        Cluster cluster = Cluster.of(32);
        List<ProcessId> slow = cluster.sim.ids().subList(10, 14);

        for (int round = 0; round < 5; round++) {
            slow.forEach(id -> cluster.sim.pause(id, ofSeconds(8)));
            cluster.sim.runFor(ofMillis(8_050));
        }

        assertThat(cluster.changes)
                .isNotEmpty()
                .allMatch(told -> slow.contains(told.what().peer()));
    }

    @Test
    void accusationByANodeThatThenDepartsExpires() {
        Cluster cluster = Cluster.of(5);
        ProcessId leader = cluster.commonLeader(cluster.sim.ids());
        // C watches D, and accuses it just before going away.
        cluster.sim.pause(D, ofMillis(1_500));
        cluster.sim.runFor(ofSeconds(1));
        assertThat(cluster.suspectedBy(A)).containsExactly(D);

        cluster.sim.process(C).crashAfterSending(1);
        cluster.sim.leave(C);
        cluster.sim.runFor(ofSeconds(4));

        cluster.assertOneViewAndOneLeader();
        assertThat(cluster.commonLeader(cluster.sim.live())).isEqualTo(leader);
        assertThat(List.of(A, B, D, E)).allMatch(cluster::hasQuorum);
    }

    @Test
    void wokenLeaderReportsNoQuorumUntilItHasHeardOneAndThenYields() {
        Cluster cluster = Cluster.of(3);

        cluster.sim.pause(A, ofSeconds(10));
        cluster.sim.runFor(ofMillis(9_999));
        assertThat(cluster.commonLeader(List.of(B, C))).isEqualTo(B);
        assertThat(cluster.hasQuorum(A)).isFalse();

        cluster.sim.cut(A, B);
        cluster.sim.cut(A, C);
        cluster.sim.runFor(ofMillis(200));
        assertThat(cluster.hasQuorum(A))
                .as("queued heartbeats are not a quorum")
                .isFalse();

        cluster.sim.heal();
        cluster.sim.runFor(ofSeconds(2));
        assertThat(cluster.hasQuorum(A)).isTrue();
        assertThat(cluster.commonLeader(cluster.sim.ids())).isEqualTo(B);
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 2})
    void lateOrRepeatedHeartbeatsDoNotHideADeath(int copies) {
        Cluster cluster = Cluster.of(3);
        List<Datagram> held = new ArrayList<>();
        Simulation.Hook hold = cluster.sim.dropIf(datagram -> datagram.from().equals(B) && held.add(datagram));
        cluster.sim.runFor(ofMillis(600));
        cluster.sim.crash(B);
        hold.remove();
        held.removeIf(datagram -> !datagram.to().equals(A));

        for (int i = 0; i < held.size() * copies; i++) {
            Datagram late = held.get(i / copies);
            cluster.sim.after(ofMillis(250L * i), () -> cluster.sim.inject(late));
        }
        cluster.sim.runFor(ofMillis(1_300));
        assertThat(cluster.suspectedBy(A)).containsExactly(B);
        cluster.sim.runFor(ofSeconds(30));

        assertThat(held).hasSizeGreaterThan(8);
        assertThat(cluster.toldTo(A, B)).containsExactly("suspect TIMED_OUT");
    }
}

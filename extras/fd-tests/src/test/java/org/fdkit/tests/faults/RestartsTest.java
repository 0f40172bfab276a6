package org.fdkit.tests.faults;

import static java.time.Duration.ofMillis;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;
import static org.fdkit.tests.faults.Cluster.A;
import static org.fdkit.tests.faults.Cluster.B;
import static org.fdkit.tests.faults.Cluster.C;
import static org.fdkit.tests.faults.Cluster.D;

import com.google.common.collect.Iterables;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.fdkit.DropReason;
import org.fdkit.FailureDetector;
import org.fdkit.detectors.ClassicDetectors;
import org.fdkit.testkit.Datagram;
import org.fdkit.testkit.SimulatedProcess;
import org.fdkit.testkit.Simulation;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class RestartsTest {
    @Test
    void wallClockJumpsCauseNoEvent() {
        Cluster cluster = Cluster.of(3);

        for (int days : List.of(1, -2)) {
            cluster.sim.process(B).jumpWallClock(Duration.ofDays(days));
            cluster.sim.runFor(ofSeconds(5));
        }

        assertThat(Iterables.concat(cluster.changes, cluster.leaders, cluster.quorums))
                .isEmpty();
    }

    @ParameterizedTest
    @CsvSource({"false, false", "false, true", "true, false", "true, true"})
    void restartIsAdmittedWhateverTheClockSaysAndListenersSeeBothLives(boolean open, boolean keyed) {
        Cluster cluster = Cluster.of(3, open, keyed);

        for (int days : List.of(400, -800)) {
            cluster.forgetEvents();
            cluster.sim.process(B).jumpWallClock(Duration.ofDays(days));
            cluster.sim.restart(B);
            cluster.sim.runFor(ofSeconds(3));

            cluster.assertOneViewAndOneLeader();
            assertThat(cluster.toldTo(A, B)).containsExactly("suspect RESTARTED", "trust ALIVE");
        }
    }

    @Test
    void restartedPeerCountsOnceTowardsAQuorum() {
        Cluster cluster = Cluster.of(5);
        cluster.sim.crash(C, D, Cluster.E);
        cluster.sim.runFor(ofSeconds(3));
        cluster.forgetEvents();

        for (int restart = 0; restart < 20; restart++) {
            cluster.sim.restart(B);
            cluster.sim.runFor(ofMillis(100));
        }

        assertThat(cluster.quorums).noneMatch(told -> told.what().available());
        assertThat(cluster.hasQuorum(A)).isFalse();
    }

    @Test
    void successorWithAnotherNameNeverVouchesForItsPredecessor() {
        Cluster cluster = Cluster.of(3, true, false);

        cluster.sim.crash(B);
        cluster.sim.join(D).restartAt(cluster.sim.process(B).address());
        cluster.sim.runFor(ofSeconds(1));

        assertThat(cluster.sim.get(A).detector().trusted()).containsExactly(A, C, D);
        assertThat(cluster.dropped(D, DropReason.WRONG_RECIPIENT)).isPositive();
    }

    @Test
    void oldDeathNoticeCannotKillANewLife() {
        Cluster cluster = Cluster.of(4);
        cluster.sim.pause(B, ofSeconds(2));
        cluster.sim.runFor(ofSeconds(4));
        cluster.sim.crash(B);
        List<Datagram> notices = new ArrayList<>();
        cluster.sim.runFor(ofMillis(600));
        Simulation.Hook hold = cluster.sim.dropIf(datagram -> datagram.to().equals(D) && notices.add(datagram));
        cluster.sim.runUntil(() -> !cluster.suspectedBy(A).isEmpty(), ofMillis(400));
        hold.remove();
        assertThat(cluster.suspectedBy(D)).isEmpty();

        cluster.sim.restart(B);
        cluster.sim.runFor(ofMillis(200));
        cluster.forgetEvents();
        notices.forEach(cluster.sim::inject);
        cluster.sim.runFor(ofSeconds(3));

        assertThat(cluster.changes).isEmpty();
        cluster.assertOneViewAndOneLeader();
    }

    @ParameterizedTest
    @CsvSource({"false, false", "false, true", "true, false", "true, true"})
    void memberThatReturnsAtANewAddressIsAcceptedPromptly(boolean open, boolean keyed) {
        Cluster cluster = Cluster.of(4, open, keyed);

        cluster.sim.restartAtNewAddress(B);
        cluster.sim.runFor(ofSeconds(2));

        cluster.assertOneViewAndOneLeader();
        assertThat(cluster.dropped(A, DropReason.DUPLICATE_ID)).isZero();
    }

    @ParameterizedTest
    @CsvSource({"false, false", "false, true", "true, false", "true, true"})
    void twoLiveClaimantsAreReportedAndTheFirstIsKept(boolean open, boolean keyed) {
        Cluster cluster = Cluster.of(4, open, keyed);
        SimulatedProcess<Cluster.Stack> twin;
        try (Logs logs = new Logs()) {
            twin = cluster.sim.startTwin(B);
            cluster.sim.runFor(ofSeconds(30));

            assertThat(logs.linesWith("Node a dropped traffic"))
                    .hasSizeBetween(1, 4)
                    .first()
                    .asString()
                    .contains(
                            "two live processes claim the id b", twin.address().toString());
        }
        assertThat(cluster.changes).allMatch(told -> told.observer().equals(B));
        assertThat(twin.node().stats().dropped(DropReason.DUPLICATE_ID)).isPositive();

        cluster.sim.crash(B);
        cluster.sim.runFor(ofSeconds(8));
        assertThat(cluster.suspectedBy(A)).isEmpty();
        assertThat(twin.get().detector().trusted()).hasSize(4);
    }

    @Test
    void restartIsNoticedOverAOneWayLinkWhenThereIsNoKey() {
        Simulation<FailureDetector> sim = Simulation.builder().processes(2).start(ClassicDetectors::heartbeat);
        sim.cut(A, B);
        sim.runFor(ofSeconds(5));

        sim.restart(B);
        sim.runFor(ofSeconds(5));

        assertThat(sim.suspectedBy(A)).isEmpty();
    }
}

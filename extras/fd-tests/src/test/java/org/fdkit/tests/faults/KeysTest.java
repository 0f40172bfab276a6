package org.fdkit.tests.faults;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.time.Duration.ofMillis;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;
import static org.fdkit.tests.faults.Cluster.A;
import static org.fdkit.tests.faults.Cluster.B;
import static org.fdkit.tests.faults.Cluster.C;
import static org.fdkit.tests.faults.Cluster.D;
import static org.fdkit.tests.faults.Cluster.key;

import com.google.common.collect.Maps;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import org.fdkit.Cause;
import org.fdkit.DropReason;
import org.fdkit.Node;
import org.fdkit.ProcessId;
import org.fdkit.detectors.Detectors;
import org.fdkit.detectors.StandardDetector;
import org.fdkit.node.KeyRing;
import org.fdkit.testkit.Datagram;
import org.fdkit.testkit.SimulatedProcess;
import org.fdkit.testkit.Simulation;
import org.fdkit.testkit.SimulationBuilder;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class KeysTest {
    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void rotationRaisesNoSuspicionAndTheStragglerIsToldWhy(boolean open) {
        Map<ProcessId, KeyRing> rings = Maps.toMap(List.of(A, B, C, D), id -> KeyRing.of(key(1)));
        SimulationBuilder builder =
                Simulation.builder().processes(4).absent(D).configureEach((id, node) -> node.keys(rings.get(id)));
        Cluster cluster = new Cluster(open ? builder.openGroup(A) : builder);

        for (Consumer<KeyRing> step : List.<Consumer<KeyRing>>of(
                ring -> ring.add(key(2)), ring -> ring.promote(key(2)), ring -> ring.retire(key(1)))) {
            for (ProcessId id : cluster.sim.live()) {
                step.accept(rings.get(id));
                cluster.sim.runFor(ofSeconds(3));
            }
        }
        assertThat(cluster.changes).isEmpty();

        try (Logs logs = new Logs()) {
            cluster.sim.restart(D);
            cluster.sim.runFor(ofSeconds(3));
            assertThat(logs.linesWith("Node d dropped"))
                    .singleElement()
                    .asString()
                    .contains("AUTHENTICATION", "key");
        }
        rings.get(D).replace(List.of(key(2)));
        cluster.sim.runFor(ofSeconds(5));
        cluster.assertOneViewAndOneLeader();
    }

    @Test
    void processWithAnotherKeyOrNoneCannotJoin() {
        Cluster cluster = Cluster.of(3, true, true);
        Simulation<Node> keyless =
                Simulation.builder().processes(A, D).openGroup(A).start(node -> node);
        List<Datagram> plain = new ArrayList<>();
        keyless.observe(plain::add);
        keyless.runFor(ofSeconds(5));

        SimulatedProcess<?> intruder = cluster.sim.join(D, node -> node.keys(KeyRing.of(key(2))));
        plain.forEach(datagram -> cluster.sim.inject(Datagram.of(intruder, cluster.sim.process(A), datagram.bytes())));
        cluster.sim.runFor(ofSeconds(10));

        assertThat(cluster.sim.node(A).members()).containsExactly(A, B, C);
        assertThat(cluster.dropped(A, DropReason.AUTHENTICATION)).isGreaterThan(plain.size());
    }

    @Test
    void changingAnyBitGetsADatagramDropped() {
        KeyRing keys = KeyRing.of(key(1));
        Simulation<Inbox> sim = Simulation.builder()
                .processes(2)
                .configure(node -> node.keys(keys))
                .start(Inbox::on);
        sim.get(A).sendReliably(B, "handshake");
        sim.runFor(ofSeconds(2));
        List<Datagram> taken = new ArrayList<>();
        sim.dropIf(taken::add);
        sim.get(A).sendReliably(B, "a secret");
        sim.runFor(ofMillis(1));
        Datagram original = taken.get(0);

        for (int bit = 0; bit < original.size() * Byte.SIZE; bit++) {
            byte[] altered = original.bytes();
            altered[bit / Byte.SIZE] ^= (byte) (1 << bit % Byte.SIZE);
            sim.inject(original.withBytes(altered));
        }
        sim.runFor(ofMillis(1));
        assertThat(sim.get(B).received).containsExactly("handshake");
        assertThat(new String(original.bytes(), UTF_8)).doesNotContain("secret");

        sim.inject(original);
        sim.runFor(ofMillis(1));
        assertThat(sim.get(B).received).containsExactly("handshake", "a secret");
    }

    @ParameterizedTest
    @CsvSource({"false, false", "false, true", "true, false", "true, true"})
    void recordingKeepsNoDeadNodeTrustedAndAccusesNobody(boolean open, boolean observerRestarts) {
        KeyRing keys = KeyRing.of(key(1));
        SimulationBuilder builder = Simulation.builder().processes(4).absent(B).configure(node -> node.keys(keys));
        Cluster cluster = new Cluster(open ? builder.openGroup(C) : builder);
        List<Datagram> recording = new ArrayList<>();
        Simulation.Hook recorder = cluster.sim.observe(recording::add);
        cluster.sim.restart(B);
        cluster.sim.runFor(ofSeconds(2));
        cluster.sim.pause(D, ofSeconds(2));
        cluster.sim.runFor(ofSeconds(6));
        recorder.remove();
        cluster.sim.crash(B);
        if (observerRestarts) {
            cluster.sim.runFor(ofSeconds(2));
            cluster.sim.restart(A);
        }
        cluster.forgetEvents();

        for (Datagram datagram : recording) {
            cluster.sim.inject(datagram.redirectedTo(cluster.sim.process(A)));
            cluster.sim.runFor(ofMillis(10));
        }

        assertThat(recording).hasSizeGreaterThan(300);
        assertThat(cluster.sim.get(A).detector().trusted()).containsExactly(A, C, D);
        assertThat(cluster.changes)
                .filteredOn(told -> told.what().cause() != Cause.RESTARTED)
                .allMatch(told -> told.what().peer().equals(B) == told.what().suspected());
    }

    @Test
    void copiesSentFromElsewhereMoveNoAddress() {
        Cluster cluster = Cluster.of(3, false, true);
        SimulatedProcess<?> elsewhere = cluster.sim.join(D);
        elsewhere.crash();
        AtomicLong diverted = new AtomicLong();
        AtomicLong copied = new AtomicLong();
        cluster.sim.observe(datagram -> {
            if (datagram.destination().equals(elsewhere.address())) {
                diverted.addAndGet(datagram.size());
            } else if (datagram.from().equals(B)) {
                // The copy wins the race against the original.
                copied.addAndGet(datagram.size());
                cluster.sim.inject(datagram.withSource(elsewhere.address()));
            }
        });

        cluster.sim.runFor(ofSeconds(60));

        assertThat(cluster.changes).isEmpty();
        assertThat(cluster.sim.get(A).detector().explain(B).reachedDirectly()).isTrue();
        assertThat(diverted.get()).isLessThan(copied.get());
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void senderThatNeverAnswersIsSentAtMostThreeTimesWhatItSent(boolean keyed) {
        KeyRing keys = KeyRing.of(key(1));
        ProcessId large = ProcessId.of("l".repeat(255));
        Simulation<StandardDetector> sim = Simulation.builder()
                .processes(large, B, C)
                .openGroup(large)
                .configure(node -> (keyed ? node.keys(keys) : node).metadata("k", "v".repeat(300)))
                .start(Detectors::standard);
        sim.runFor(ofSeconds(2));
        AtomicLong reflected = new AtomicLong();
        sim.dropIf(datagram -> datagram.to().equals(D) && reflected.addAndGet(datagram.size()) > 0);

        SimulatedProcess<?> stranger = sim.join(D, node -> node.metadata("k", ""));
        sim.runFor(ofSeconds(60));

        assertThat(reflected.get()).isBetween(1L, 3 * stranger.sent().bytes());
        assertThat(sim.node(large).members()).doesNotContain(D);
    }
}

package org.fdkit.detectors.mobile;

import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;
import static org.fdkit.detectors.Groups.A;
import static org.fdkit.detectors.Groups.B;
import static org.fdkit.detectors.Groups.C;

import java.util.List;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.fdkit.detectors.DisconnectionDetector;
import org.fdkit.detectors.MobileDetectors;
import org.fdkit.testkit.Simulation;
import org.fdkit.testkit.check.Traffic;
import org.junit.jupiter.api.Test;

class DisconnectionVectorTest {
    private final Simulation<DisconnectionDetector> sim =
            Mesh.of(3, "a-b-c").start(node -> MobileDetectors.disconnections(node));

    @Test
    void aReturnThatOvertakesItsDepartureStillWins() {
        Simulation.Hook held = sim.holdIf(datagram -> sim.now().toSeconds() < 2);
        step(DisconnectionDetector::disconnect);
        step(DisconnectionDetector::reconnect);
        held.remove();
        sim.runFor(ofSeconds(2));

        assertThat(counters()).containsExactly(2L, 2L, 2L);
    }

    @Test
    void overlappingReasonsToBeAwayCountOnce() {
        step(DisconnectionDetector::disconnect);
        step(detector -> detector.setSignal(false));
        step(detector -> detector.setSignal(true));
        assertThat(counters()).containsExactly(1L, 1L, 1L);

        step(DisconnectionDetector::reconnect);
        assertThat(counters()).containsExactly(2L, 2L, 2L);
    }

    @Test
    void anAbruptLossShowsOnlyOnReturn() {
        sim.isolate(A);
        step(detector -> detector.setSignal(false));
        assertThat(counters()).containsExactly(1L, 0L, 0L);

        sim.heal();
        step(detector -> detector.setSignal(true));
        assertThat(counters()).containsExactly(2L, 2L, 2L);
    }

    @Test
    void theAnnouncementOutlastsLossAndThenTheProcessIsSilent() {
        sim.dropIf(datagram -> sim.now().toMillis() < 600);
        step(DisconnectionDetector::disconnect);
        Traffic sent = sim.process(A).sent();
        step(detector -> {});

        assertThat(counters()).containsExactly(1L, 1L, 1L);
        assertThat(sim.process(A).sent()).isEqualTo(sent);
    }

    @Test
    void aProcessThatRestartsWhileAwayCountsAsBack() {
        step(DisconnectionDetector::disconnect);
        sim.restart(A);
        sim.runFor(ofSeconds(4));

        assertThat(counters()).containsExactly(2L, 2L, 2L);
    }

    private void step(Consumer<DisconnectionDetector> call) {
        call.accept(sim.get(A));
        sim.runFor(ofSeconds(2));
    }

    private List<Long> counters() {
        return Stream.of(A, B, C).map(id -> sim.get(id).value().counter(A)).toList();
    }
}

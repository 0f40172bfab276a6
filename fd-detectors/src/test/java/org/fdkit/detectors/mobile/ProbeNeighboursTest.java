package org.fdkit.detectors.mobile;

import static java.time.Duration.ofMillis;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.fdkit.detectors.Groups.A;
import static org.fdkit.detectors.Groups.B;

import java.time.Duration;
import java.util.List;
import org.fdkit.ValueOracle;
import org.fdkit.detectors.MobileDetectors;
import org.fdkit.detectors.MobileOptions;
import org.fdkit.output.Neighbours;
import org.fdkit.testkit.Simulation;
import org.junit.jupiter.api.Test;

class ProbeNeighboursTest {
    private static final MobileOptions PUBLISHED =
            MobileOptions.defaults().withPeriod(ofMillis(400)).withTimeout(ofMillis(450));

    private final Simulation<ValueOracle<Neighbours>> sim =
            Mesh.of(2, "a-b").start(node -> MobileDetectors.neighbours(node, PUBLISHED));

    @Test
    void reportsACutWithinTheTimeout() {
        sim.runFor(ofMillis(801));
        sim.cut(B, A);

        assertThat(sim.runUntil(() -> sim.get(A).value().ids().isEmpty(), ofSeconds(1)))
                .isBetween(ofMillis(450), ofMillis(470));
    }

    @Test
    void oneLostProbeTakesTheLinkDownOnceAndNotAgain() {
        sim.dropIf(datagram -> sim.now().equals(ofSeconds(2)) || sim.now().equals(ofSeconds(4)));
        sim.runFor(ofSeconds(6));

        assertThat(sizesSeenByA()).containsExactly(0, 1, 0, 1);
    }

    @Test
    void aQuickRestartShowsAsDownAndUp() {
        sim.runFor(ofMillis(850));
        sim.restart(B);
        sim.runFor(ofSeconds(1));

        assertThat(sizesSeenByA()).containsExactly(0, 1, 0, 1);
    }

    @Test
    void refusesOptionsThatCannotWork() {
        assertThatThrownBy(() -> MobileOptions.defaults().withPeriod(Duration.ZERO))
                .hasMessageContaining("period (PT0S)");
        assertThatThrownBy(() -> MobileDetectors.fdan(sim.node(A), PUBLISHED.withTimeout(ofMillis(399))))
                .hasMessageContaining("timeout (PT0.399S)");
        assertThatThrownBy(() -> MobileDetectors.fdan(sim.node(A), PUBLISHED.withMaxTimeout(ofMillis(449))))
                .hasMessageContaining("maxTimeout (PT0.449S)");
        assertThatThrownBy(() -> PUBLISHED.withRelayDelay(ofMillis(-1))).hasMessageContaining("relayDelay");
        assertThatThrownBy(() -> MobileDetectors.fdan(sim.node(A), PUBLISHED.withTableEvery(0)))
                .hasMessageContaining("tableEvery (0)");
    }

    private List<Integer> sizesSeenByA() {
        return sim.trace().answers(Neighbours.class).stream()
                .filter(span -> span.process().equals(A))
                .map(span -> span.value().ids().size())
                .toList();
    }
}

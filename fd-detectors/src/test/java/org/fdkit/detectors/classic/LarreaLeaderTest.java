package org.fdkit.detectors.classic;

import static java.time.Duration.ofMillis;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;
import static org.fdkit.detectors.Groups.A;
import static org.fdkit.detectors.Groups.B;
import static org.fdkit.detectors.Groups.C;
import static org.fdkit.detectors.Groups.E;
import static org.fdkit.detectors.Groups.group;

import java.util.ArrayList;
import java.util.List;
import org.fdkit.Guarantee;
import org.fdkit.ProcessId;
import org.fdkit.detectors.ClassicDetectors;
import org.fdkit.testkit.Link;
import org.fdkit.testkit.check.Checkers;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class LarreaLeaderTest {
    @ParameterizedTest
    @ValueSource(ints = {0, 1, 2, 3, 4})
    void settlesOnTheLeastCorrectIdWhichAloneSends(int crashes) {
        var sim = group(5).links(Link.delayed(ofMillis(1), ofSeconds(3)).withLoss(0.5))
                .start(ClassicDetectors::larreaLeader);
        assertThat(sim.leadersOf(E))
                .as("the first candidate is the first process")
                .containsExactly(A);
        sim.stabiliseAt(ofSeconds(20), Link.lan());
        sim.runFor(ofSeconds(10));
        sim.ids().subList(0, crashes).forEach(sim::crash);
        sim.runFor(ofSeconds(90));
        Runs.assertKeeps(sim, Guarantee.omega());
        ProcessId leader = sim.ids().get(crashes);
        assertThat(sim.leadersOf(E)).containsExactly(leader);

        List<ProcessId> senders = new ArrayList<>();
        sim.observe(datagram -> {
            if (sim.process(datagram.to()).isUp()) {
                senders.add(datagram.from());
            }
        });
        sim.runFor(ofSeconds(10));
        assertThat(senders).hasSize(20 * (4 - crashes)).allMatch(leader::equals);
    }

    @Test
    void neverSettlesIfTheGapsKeepOutgrowingTheTimeout() {
        var sim = group(3).start(ClassicDetectors::larreaLeader);
        for (int gap = 2; gap < 20; gap++) {
            sim.runFor(ofSeconds(1));
            sim.pause(A, ofSeconds(gap));
            sim.runFor(ofSeconds(gap));
        }
        Runs.assertFails(sim, Checkers.of(Guarantee.omega()));
    }

    @Test
    void goodbyeMovesTheLeadAtOnceAndARestartTakesItBackWithoutSlowingDetection() {
        var sim = group(3).start(ClassicDetectors::larreaLeader);
        sim.runFor(ofSeconds(5));
        sim.leave(A);
        sim.runUntil(() -> sim.leadersOf(C).contains(B), ofMillis(10));
        sim.restart(A);
        sim.runFor(ofSeconds(5));
        assertThat(sim.leadersOf(C)).containsExactly(A);
        sim.crash(A);
        sim.runUntil(() -> sim.leadersOf(C).contains(B), ofMillis(1502));
    }
}

package org.fdkit.detectors.classic;

import static java.time.Duration.ofMillis;
import static java.time.Duration.ofMinutes;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.fdkit.detectors.Groups.A;
import static org.fdkit.detectors.Groups.B;
import static org.fdkit.detectors.Groups.C;
import static org.fdkit.detectors.Groups.D;
import static org.fdkit.detectors.Groups.E;
import static org.fdkit.detectors.Groups.group;
import static org.fdkit.detectors.Groups.nodeAmong;
import static org.fdkit.detectors.classic.Runs.PERIOD;
import static org.fdkit.detectors.classic.Runs.assertFails;
import static org.fdkit.detectors.classic.Runs.assertKeeps;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.fdkit.FailureDetector;
import org.fdkit.Guarantee;
import org.fdkit.ProcessId;
import org.fdkit.detectors.ClassicDetectors;
import org.fdkit.detectors.ClassicOptions;
import org.fdkit.testkit.Datagram;
import org.fdkit.testkit.Link;
import org.fdkit.testkit.Simulation;
import org.fdkit.testkit.check.Checkers;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Five processes, of which two may crash. */
class QueriesTest {
    private static final Link SLOW = Link.delayed(ofMillis(20), ofMillis(150));
    private static final ClassicOptions OPTIONS = ClassicOptions.defaults().withPeriod(PERIOD);

    private static Simulation<FailureDetector> queries(Duration grace) {
        return group(5).links(SLOW).start(node -> ClassicDetectors.queryResponse(node, 2, OPTIONS.withGrace(grace)));
    }

    private static Simulation<FailureDetector> hybrid() {
        return group(5).links(SLOW).start(node -> ClassicDetectors.hybrid(node, 2, OPTIONS.withGrace(Duration.ZERO)));
    }

    /** Makes a's responses the first to reach itself and these others. */
    private static void favourA(Simulation<?> sim, Link fast, ProcessId... others) {
        for (ProcessId other : others) {
            sim.setLink(A, other, fast);
            sim.setLink(other, A, fast);
        }
    }

    @Test
    void patternFromTheStartGivesPerpetualAccuracy() {
        var sim = queries(Duration.ZERO);
        favourA(sim, Link.lan(), B, C);
        sim.at(ofSeconds(30), () -> sim.crash(E));
        sim.runFor(ofSeconds(100));
        assertKeeps(sim, Guarantee.strong());
        assertThat(sim.get(A).guarantee().orElseThrow().key()).isEqualTo("eventually-strong");
    }

    @Test
    void latePatternGivesOnlyEventualAccuracy() {
        var sim = queries(Duration.ZERO);
        sim.runFor(ofSeconds(100));
        favourA(sim, Link.lan(), B, C);
        sim.runFor(ofSeconds(200));
        assertKeeps(sim, Guarantee.eventuallyStrong());
        assertFails(sim, Checkers.weakAccuracy());
    }

    @Test
    void patternAtOnlyFProcessesIsNotEnough() {
        var sim = queries(Duration.ZERO);
        favourA(sim, Link.lan(), B);
        List.of(C, D, E).forEach(far -> sim.setLink(A, far, Link.delayed(ofMillis(100), ofMillis(300))));
        List.of(A, C, D, E)
                .forEach(far ->
                        sim.setLink(B, far, far.equals(A) ? Link.lan() : Link.delayed(ofMillis(100), ofMillis(300))));
        sim.runFor(ofMinutes(10));
        assertFails(sim, Checkers.eventualWeakAccuracy());
    }

    @Test
    void lossBreaksThePatternUnlessThereIsAGracePeriod() {
        for (Duration grace : List.of(Duration.ZERO, ofMillis(400))) {
            var sim = queries(grace);
            sim.setLinks(Link.delayed(ofMillis(1), ofMillis(10)).withLoss(0.1));
            sim.runFor(ofMinutes(2));
            assertThat(Checkers.eventualWeakAccuracy().check(sim.trace()).isPassed())
                    .isEqualTo(!grace.isZero());
            assertThat(Checkers.eventualStrongAccuracy().check(sim.trace()).isPassed())
                    .isEqualTo(!grace.isZero());
        }
    }

    /** As published, responses carry no round, and the late ones of a crashed process would count for it. */
    @Test
    void responsesToEarlierRoundsDoNotCount() {
        var sim = queries(ofMillis(400));
        sim.runFor(ofSeconds(2));
        List<Datagram> held = new ArrayList<>();
        sim.dropIf(datagram -> datagram.from().equals(E) && datagram.to().equals(A) && held.add(datagram));
        sim.runFor(ofSeconds(2));
        sim.crash(E);
        sim.runFor(ofSeconds(3));
        assertThat(held).hasSizeGreaterThan(40);
        for (Datagram late : held) {
            sim.inject(late);
            sim.runFor(PERIOD);
            assertThat(sim.suspectedBy(A)).containsExactly(E);
        }
    }

    @Test
    void bothFreezeBeyondTheCrashBound() {
        for (var sim : List.of(queries(ofMillis(400)), hybrid())) {
            sim.runFor(ofSeconds(10));
            sim.crash(C, D, E);
            sim.runFor(ofSeconds(30));
            assertFails(sim, Checkers.strongCompleteness());
        }
    }

    /** As published, timeouts are looked at only when a query arrives. */
    @Test
    void hybridIsEventuallyPerfectOnBoundedDelaysWithNoPattern() {
        var sim = hybrid();
        sim.runFor(ofSeconds(30));
        sim.crash(E);
        sim.runFor(ofSeconds(120));
        assertKeeps(sim, Guarantee.eventuallyPerfect());
    }

    @Test
    void hybridNeedsOnlyThePatternWhenDelaysKeepGrowing() {
        var sim = hybrid();
        sim.crash(E);
        for (int step = 1; step <= 12; step++) {
            sim.setLinks(Link.delayed(ofMillis(200L * step * step), ofMillis(400L * step * step)));
            favourA(sim, Link.delayed(ofMillis(step)), B, C);
            sim.runFor(ofSeconds(5L * step));
        }
        assertKeeps(sim, Guarantee.eventuallyStrong());
    }

    @Test
    void hybridFailsWhenNeitherAssumptionHolds() {
        var sim = hybrid();
        for (int turn = 0; turn < 20; turn++) {
            sim.isolate(sim.ids().get(turn % 5));
            sim.runFor(ofSeconds(3 + turn / 5));
            sim.heal();
            sim.runFor(ofSeconds(1));
        }
        assertFails(sim, Checkers.eventualWeakAccuracy());
    }

    @ParameterizedTest
    @CsvSource({"2, 1", "3, 0", "3, 3"})
    void refusesGroupsAndBoundsOutsideItsRange(int n, int f) {
        assertThatThrownBy(() -> ClassicDetectors.queryResponse(nodeAmong(n), f))
                .hasMessageContaining("f = " + f + " and n = " + n);
        assertThatThrownBy(() -> ClassicDetectors.hybrid(nodeAmong(n), f)).hasMessageContaining("1 <= f < n");
    }
}

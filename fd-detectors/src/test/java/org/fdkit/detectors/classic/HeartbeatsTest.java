package org.fdkit.detectors.classic;

import static java.time.Duration.ofMillis;
import static java.time.Duration.ofMinutes;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.fdkit.detectors.Groups.A;
import static org.fdkit.detectors.Groups.B;
import static org.fdkit.detectors.Groups.C;
import static org.fdkit.detectors.Groups.group;
import static org.fdkit.detectors.Groups.nodeAmong;
import static org.fdkit.detectors.classic.Runs.ADD;
import static org.fdkit.detectors.classic.Runs.PERIOD;
import static org.fdkit.detectors.classic.Runs.assertFails;
import static org.fdkit.detectors.classic.Runs.assertKeeps;
import static org.fdkit.detectors.classic.Runs.changesAt;

import java.time.Duration;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.function.Consumer;
import org.fdkit.Cause;
import org.fdkit.FailureDetector;
import org.fdkit.Guarantee;
import org.fdkit.Node;
import org.fdkit.ProcessId;
import org.fdkit.SuspicionChange;
import org.fdkit.detectors.ClassicDetectors;
import org.fdkit.detectors.ClassicOptions;
import org.fdkit.detectors.Timeouts;
import org.fdkit.detectors.TimingBounds;
import org.fdkit.testkit.Datagram;
import org.fdkit.testkit.Link;
import org.fdkit.testkit.Simulation;
import org.fdkit.testkit.SimulationBuilder;
import org.fdkit.testkit.check.Checkers;
import org.fdkit.testkit.check.Measures;
import org.junit.jupiter.api.Test;

class HeartbeatsTest {
    private static final Duration SHORT = ofMillis(110);

    private static Simulation<FailureDetector> afterOneCrash(Link link, Timeouts timeouts) {
        var sim = group(3).links(link).start(node -> ClassicDetectors.heartbeat(node, Runs.options(timeouts)));
        sim.runFor(ofSeconds(10));
        sim.crash(C);
        sim.runFor(ofSeconds(290));
        return sim;
    }

    private static long mistakesOfAAboutB(Simulation<?> sim) {
        return Measures.mistakes(sim.trace()).stream()
                .filter(mistake ->
                        mistake.process().equals(A) && mistake.value().equals(B))
                .count();
    }

    private static Simulation<FailureDetector> settled(SimulationBuilder group) {
        var sim = group.start(ClassicDetectors::heartbeat);
        sim.runFor(ofSeconds(5));
        return sim;
    }

    @Test
    void additiveGrowthErrsAtMostOnceForEachIncrementUpToTheLongestGap() {
        var sim = afterOneCrash(ADD, Timeouts.additive(SHORT, ofMillis(10)));
        assertKeeps(sim, Guarantee.eventuallyPerfect());
        assertThat(mistakesOfAAboutB(sim)).isBetween(30L, 42L);
    }

    @Test
    void doublingErrsOnlyAFewTimes() {
        var sim = afterOneCrash(ADD, Timeouts.doubling(SHORT));
        assertKeeps(sim, Guarantee.eventuallyPerfect());
        assertThat(mistakesOfAAboutB(sim)).isBetween(1L, 4L);
    }

    @Test
    void fixedOrCappedTimeoutBelowTheLongestGapErrsForEverButStaysComplete() {
        for (Timeouts timeouts :
                List.of(Timeouts.fixed(ofMillis(400)), Timeouts.doubling(SHORT).withMaxTimeout(ofMillis(400)))) {
            var sim = afterOneCrash(ADD, timeouts);
            assertFails(sim, Checkers.eventualStrongAccuracy());
            Checkers.strongCompleteness().check(sim.trace()).orThrow();
            assertThat(sim.get(A).guarantee().orElseThrow().assumption()).contains("below 400ms");
        }
    }

    @Test
    void independentLossHasNoLongestGapToLearn() {
        var sim = afterOneCrash(Link.lan().withLoss(0.3), Timeouts.additive(SHORT, ofMillis(2)));
        assertFails(sim, Checkers.eventualStrongAccuracy());
    }

    @Test
    void everyHeartbeatMovesTheDeadlineAndACrashIsNoticedWithinTheTimeout() {
        var sim = settled(group(3));
        sim.runFor(ofMinutes(1));
        sim.crash(C);
        sim.runFor(ofSeconds(5));
        assertThat(Measures.mistakes(sim.trace())).isEmpty();
        assertThat(Measures.detectionTimes(sim.trace())).hasSize(2).allMatch(time -> time.toMillis() <= 1502);
    }

    @Test
    void saysWhyAndReadmitsWithoutGrowing() {
        var sim = group(2).absent(B)
                .start(node -> ClassicDetectors.heartbeat(node, Runs.options(Timeouts.doubling(ofMillis(300)))));
        List<SuspicionChange> changes = changesAt(sim, A);
        for (Consumer<ProcessId> step : List.<Consumer<ProcessId>>of(
                sim::restart, sim::restart, sim::leave, sim::restart, sim::crash, sim::restart)) {
            sim.runFor(ofSeconds(30));
            step.accept(B);
        }
        sim.runFor(ofSeconds(30));
        assertThat(changes.stream().filter(SuspicionChange::suspected).map(SuspicionChange::cause))
                .containsExactly(Cause.NEVER_HEARD, Cause.RESTARTED, Cause.LEFT, Cause.TIMED_OUT);
        assertThat(sim.suspectedBy(A)).isEmpty();

        sim.crash(B);
        sim.runUntil(() -> sim.get(A).isSuspected(B), ofMillis(302));
    }

    @Test
    void pausedObserverAccusesNobodyYetNoticesACrashThoughItKeepsStalling() {
        var sim = settled(group(3));
        List<SuspicionChange> changes = changesAt(sim, A);
        sim.every(ofMillis(8050), () -> sim.pause(A, ofSeconds(8)));
        sim.runFor(ofMinutes(1));
        assertThat(changes).isEmpty();

        sim.crash(C);
        sim.runFor(ofSeconds(30));
        assertThat(changes).containsExactly(SuspicionChange.suspect(C, Cause.TIMED_OUT, A));
    }

    @Test
    void olderHeartbeatsDoNotHideADeath() {
        var sim = settled(group(2));
        List<Datagram> held = new ArrayList<>();
        Simulation.Hook holding =
                sim.dropIf(datagram -> datagram.from().equals(B) && sim.random().nextBoolean() && held.add(datagram));
        sim.runFor(ofSeconds(10));
        holding.remove();
        sim.runFor(ofSeconds(1));
        sim.crash(B);
        Iterator<Datagram> late = held.iterator();
        sim.every(ofSeconds(1), () -> sim.inject(late.next()));
        sim.runUntil(() -> sim.get(A).isSuspected(B), ofSeconds(4));
    }

    @Test
    void followsAnOpenGroupAndLetsItForgetTheDead() {
        var sim = settled(group(2).openGroup(A).configure(node -> node.forgetAfter(ofSeconds(20))));
        List<SuspicionChange> changes = changesAt(sim, B);
        sim.join(C);
        sim.runFor(ofSeconds(5));
        sim.crash(C);
        sim.runFor(ofSeconds(60));
        assertThat(changes)
                .containsExactly(
                        SuspicionChange.trust(C, Cause.JOINED), SuspicionChange.suspect(C, Cause.TIMED_OUT, B));
        assertThat(sim.node(B).members()).containsExactly(A, B);
        assertThat(sim.suspectedBy(B)).isEmpty();
    }

    @Test
    void perfectWithinItsBoundsAndNotBeyond() {
        TimingBounds bounds = TimingBounds.of(ofMillis(120), ofSeconds(10)).withLosses(3);
        var sim = group(3).absent(B).links(ADD).start(node -> ClassicDetectors.perfect(node, bounds, PERIOD));
        sim.at(ofSeconds(4), () -> sim.restart(B));
        sim.at(ofSeconds(60), () -> sim.crash(C));
        sim.runFor(ofMinutes(3));
        assertKeeps(sim, sim.get(A).guarantee().orElseThrow());
        assertThat(sim.get(A).guarantee()).contains(Guarantee.perfect().assuming(bounds.toString()));

        sim.pause(B, ofSeconds(1));
        sim.runFor(ofSeconds(2));
        assertFails(sim, Checkers.strongAccuracy());
    }

    @Test
    void claimsNoPerpetualClassWithoutBoundsAndRefusesBadTimes() {
        Node node = nodeAmong(2);
        assertThatThrownBy(() -> ClassicDetectors.heartbeat(node, Runs.options(Timeouts.fixed(PERIOD))))
                .hasMessageContaining("timeout (100ms) must exceed period (100ms)");
        assertThatThrownBy(() -> ClassicOptions.defaults().withPeriod(Duration.ZERO))
                .hasMessageContaining("period (PT0S) must be positive");
        assertThatThrownBy(() -> TimingBounds.of(PERIOD, PERIOD).withLosses(-1)).hasMessageContaining("(-1)");
        assertThat(ClassicDetectors.heartbeat(node).guarantee().orElseThrow().implies(Guarantee.weak()))
                .isFalse();
    }
}

package org.fdkit.detectors.kset;

import static java.time.Duration.ofMillis;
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

import java.time.Duration;
import java.util.List;
import org.fdkit.Guarantee;
import org.fdkit.ProcessId;
import org.fdkit.ValueOracle;
import org.fdkit.detectors.KSetDetectors;
import org.fdkit.detectors.TimingBounds;
import org.fdkit.output.LedQuorum;
import org.fdkit.spi.Channel;
import org.fdkit.testkit.Link;
import org.fdkit.testkit.Simulation;
import org.fdkit.testkit.SimulationBuilder;
import org.fdkit.testkit.check.Checkers;
import org.fdkit.testkit.check.Verdict;
import org.junit.jupiter.api.Test;

class KSetDetectorsTest {
    private static final List<ProcessId> IDS = Simulation.ids(8);
    private static final Duration PERIOD = ofMillis(250);
    private static final TimingBounds BOUNDS = TimingBounds.of(ofMillis(10), ofMillis(100));
    private static final Channel UNGUARDED = Channel.of("unguarded");

    @Test
    void vsigmaFilesTwoHalvesAtDifferentPlaces() {
        var sim = group(4).start(node -> KSetDetectors.vsigma(node, 2, 2));
        sim.partition(A, B);
        assertThat(verdict(sim, "vsigma-s:2")).isEqualTo(Verdict.Kind.PASSED);
        assertThat(sim.get(A).value().quorums().get(0)).containsExactly(A, B);
        assertThat(sim.get(C).value().quorums().get(1)).containsExactly(C, D);
    }

    @Test
    void vsigmaOutlivesTheLossOfAMajority() {
        var sim = group(4).start(node -> KSetDetectors.vsigma(node, 2, 2));
        sim.runFor(ofSeconds(1));
        sim.crash(A, B);
        assertThat(verdict(sim, "vsigma-s:2")).isEqualTo(Verdict.Kind.PASSED);
        assertThat(sim.get(D).value().quorums().get(1)).containsExactly(C, D);
    }

    @Test
    void vsigmaRefusesOneCrashTooManySinceQuorumsWouldCollide() {
        assertThatThrownBy(() -> KSetDetectors.vsigma(nodeAmong(5), 2, 3)).hasMessageContaining("2f <= n + s - 2");
        var sim = group(5).start(node -> node.attach(UNGUARDED, context -> new ColouredQuorums(context, 2, 3, PERIOD))
                .oracle(Guarantee.of("vsigma-s", 2)));
        sim.partition(List.of(List.of(B, C), List.of(D, E)));
        assertThat(verdict(sim, "vsigma-s:2")).isEqualTo(Verdict.Kind.VIOLATED);
    }

    @Test
    void survivorsAreAloneSoonAfterExactlyKCrashes() {
        var sim = group(4).start(node -> KSetDetectors.loneliness(node, 2, BOUNDS));
        sim.runFor(ofSeconds(1));
        sim.crash(A);
        sim.runFor(ofSeconds(5));
        assertThat(sim.live()).noneMatch(id -> sim.get(id).alone());

        sim.crash(B);
        sim.runFor(BOUNDS.longestSilence(PERIOD).plus(BOUNDS.delay()).plus(PERIOD));
        assertThat(sim.live()).allMatch(id -> sim.get(id).alone());
        assertThat(verdict(sim, "lk:2")).isEqualTo(Verdict.Kind.PASSED);
    }

    @Test
    void lonelinessRefusesASmallKSinceTooManyWouldBeAlone() {
        assertThatThrownBy(() -> KSetDetectors.loneliness(nodeAmong(5), 2, BOUNDS))
                .hasMessageContaining("2k >= n, but k = 2 and n = 5");
        var sim = group(5).start(
                        node -> node.attach(UNGUARDED, context -> new TimedLoneliness(context, 2, PERIOD, BOUNDS))
                                .oracle(Guarantee.loneliness(2)));
        sim.crash(A, B);
        assertThat(verdict(sim, "lk:2")).isEqualTo(Verdict.Kind.VIOLATED);
    }

    @Test
    void lonelinessIsUnsafeOnceTheBoundsFail() {
        var sim = group(4).start(node -> KSetDetectors.loneliness(node, 2, BOUNDS));
        sim.ids().forEach(sim::isolate);
        assertThat(verdict(sim, "lk:2")).isEqualTo(Verdict.Kind.VIOLATED);
    }

    @Test
    void ownPauseIsNotLoneliness() {
        var sim = group(4).start(node -> KSetDetectors.loneliness(node, 2, BOUNDS));
        sim.runFor(ofSeconds(1));
        sim.pause(A, ofSeconds(5));
        sim.runFor(ofSeconds(10));
        assertThat(sim.ids()).noneMatch(id -> sim.get(id).alone());
    }

    @Test
    void fastestResponderComesToLeadEveryone() {
        var sim = dynamic(group(4), 3, 4);
        makeFastest(sim, A);
        assertThat(verdict(sim, "pi-sigma-bottom:1")).isEqualTo(Verdict.Kind.PASSED);
        assertThat(sim.ids()).allMatch(id -> sim.get(id).value().leader().equals(A));
    }

    /** As published a query is sent once, and so is lost for good if nobody is there. */
    @Test
    void isolatedProcessHasNoQuorumUntilItIsLinked() {
        var sim = dynamic(group(4).openGroup(A), 3, 4);
        sim.isolate(D);
        sim.runFor(ofSeconds(5));
        assertThat(sim.get(D).value().quorum()).isEmpty();
        sim.heal();
        sim.runFor(ofSeconds(20));
        assertThat(sim.get(D).value().quorum()).hasSize(3).contains(D);
    }

    @Test
    void onlyPartsOfAlphaProcessesFormQuorums() {
        var sim = dynamic(group(8), 3, 8);
        sim.partition(List.of(IDS.subList(0, 3), IDS.subList(3, 6)));
        sim.runFor(ofSeconds(5));
        assertThat(sim.get(A).guarantee().orElseThrow().key()).isEqualTo("pi-sigma-bottom:2");
        assertThat(sim.get(A).value().quorum()).containsExactlyElementsOf(IDS.subList(0, 3));
        assertThat(sim.get(D).value().quorum()).containsExactlyElementsOf(IDS.subList(3, 6));
        assertThat(sim.get(IDS.get(7)).value().quorum()).isEmpty();
    }

    @Test
    void alphaOfTwoIsRefusedSinceTwoProcessesWouldBothLead() {
        assertThatThrownBy(() -> KSetDetectors.dynamicPiSigma(nodeAmong(3), 2, 3))
                .hasMessageContaining("alpha >= 3");
        assertThatThrownBy(() -> KSetDetectors.dynamicPiSigma(nodeAmong(5), 3, 4))
                .hasMessageContaining("5 known members");
        var sim = group(2).start(node -> node.attach(UNGUARDED, context -> new FloodedQuorums(context, 2, 2, PERIOD))
                .oracle(Guarantee.of("pi-sigma-bottom", 1)));
        assertThat(verdict(sim, "pi-sigma-bottom:1")).isEqualTo(Verdict.Kind.NOT_CONVERGED);
        assertThat(sim.ids()).allMatch(id -> sim.get(id).value().leader().equals(id));
    }

    /** As published every copy is relayed for ever. */
    @Test
    void queriesOfADepartedProcessDieOutAndItsRestartIsAnswered() {
        var sim = dynamic(group(4), 3, 4);
        sim.runFor(ofSeconds(5));
        sim.crash(D);
        sim.runFor(ofSeconds(1));
        long soonAfter = bytesInASecond(sim);
        sim.runFor(ofSeconds(15));
        assertThat(bytesInASecond(sim)).isLessThan(soonAfter);

        sim.restart(D);
        sim.runFor(ofSeconds(2));
        assertThat(sim.get(D).value().quorum()).hasSize(3);
    }

    @Test
    void restartIsAnsweredThoughItsBeatsOvertookItsEarlierLifeUnheard() {
        var sim = dynamic(group(4), 3, 4);
        sim.runFor(ofSeconds(1));
        sim.isolate(D);
        sim.restart(D);
        sim.runFor(ofSeconds(3));
        sim.heal();
        sim.runFor(ofSeconds(5));
        assertThat(sim.get(D).value().quorum()).hasSize(3);
    }

    @Test
    void longIdsTravelOverSeveralHopsInSeveralMessages() {
        List<ProcessId> ids = IDS.subList(0, 6).stream()
                .map(id -> ProcessId.of(id.name().repeat(250)))
                .toList();
        var sim = dynamic(
                Simulation.builder()
                        .processes(ids)
                        .topology((from, to) -> Math.abs(ids.indexOf(from) - ids.indexOf(to)) == 1),
                6,
                6);
        sim.runFor(ofSeconds(5));
        assertThat(sim.get(ids.get(0)).value().quorum()).containsExactlyElementsOf(ids);
    }

    private static long bytesInASecond(Simulation<?> sim) {
        long before = sim.sent().bytes();
        sim.runFor(ofSeconds(1));
        return sim.sent().bytes() - before;
    }

    private static Simulation<ValueOracle<LedQuorum>> dynamic(SimulationBuilder group, int alpha, int mostProcesses) {
        return group.start(node -> KSetDetectors.dynamicPiSigma(node, alpha, mostProcesses));
    }

    private static void makeFastest(Simulation<?> sim, ProcessId hub) {
        sim.setLinks(Link.delayed(ofMillis(10), ofMillis(20)));
        for (ProcessId id : sim.ids()) {
            sim.setLink(hub, id, Link.delayed(ofMillis(1)));
            sim.setLink(id, hub, Link.delayed(ofMillis(1)));
        }
    }

    private static Verdict.Kind verdict(Simulation<?> sim, String key) {
        sim.runFor(ofSeconds(20));
        return Checkers.of(Guarantee.parse(key)).check(sim.trace()).kind();
    }
}

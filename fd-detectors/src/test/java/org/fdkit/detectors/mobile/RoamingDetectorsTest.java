package org.fdkit.detectors.mobile;

import static java.time.Duration.ofMillis;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;
import static org.fdkit.detectors.Groups.A;
import static org.fdkit.detectors.Groups.B;
import static org.fdkit.detectors.Groups.C;
import static org.fdkit.detectors.Groups.D;
import static org.fdkit.detectors.Groups.E;
import static org.fdkit.detectors.Groups.ids;

import java.time.Duration;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.fdkit.Node;
import org.fdkit.ProcessId;
import org.fdkit.detectors.MobileDetectors;
import org.fdkit.detectors.MobileOptions;
import org.fdkit.detectors.RoamingDetector;
import org.fdkit.output.Presence;
import org.fdkit.testkit.Link;
import org.fdkit.testkit.Simulation;
import org.fdkit.testkit.check.Checkers;
import org.fdkit.testkit.check.Measures;
import org.fdkit.testkit.check.Span;
import org.fdkit.testkit.check.Verdict;
import org.fdkit.testkit.sweep.Scenario;
import org.fdkit.testkit.sweep.Sweep;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class RoamingDetectorsTest {
    private static final String LINE = "a-b-c-d-e";
    private static final String MOVED = "b-c-d-e-a";
    private static final int CORRECTION = 1;
    private static final MobileOptions PUBLISHED =
            MobileOptions.defaults().withTimeout(ofSeconds(1)).withRelayDelay(Duration.ZERO);

    private final AtomicInteger corrections = new AtomicInteger();

    @Test
    void mistakesUnderJitterEndOnlyIfTheSecondTimeoutGrows() {
        Function<MobileOptions, List<Span<ProcessId>>> mistakes = options -> {
            var sim = Mesh.of(2, "a-b")
                    .links(Link.delayed(Duration.ZERO, ofSeconds(4)))
                    .start(node -> MobileDetectors.fdan(node, options));
            sim.runFor(ofSeconds(2000));
            return Measures.mistakes(sim.trace());
        };

        assertThat(mistakes.apply(PUBLISHED))
                .isNotEmpty()
                .allMatch(mistake -> mistake.from().toSeconds() < 1000);
        assertThat(mistakes.apply(PUBLISHED.withMaxTimeout(ofSeconds(1)))).hasSizeGreaterThan(100);
    }

    @Test
    void theDefaultTimeoutHidesALostHeartbeatAndThePublishedOneMayNot() {
        BiFunction<MobileOptions, Integer, Boolean> errs = (options, seed) -> {
            var sim = Mesh.of(2, "a-b").seed(seed).start(node -> MobileDetectors.fdan(node, options));
            sim.dropIf(datagram -> sim.now().toSeconds() == 2);
            sim.runFor(ofSeconds(6));
            return !Measures.mistakes(sim.trace()).isEmpty();
        };

        assertThat(IntStream.range(0, 30)).anyMatch(seed -> errs.apply(PUBLISHED, seed));
        assertThat(IntStream.range(0, 30)).noneMatch(seed -> errs.apply(MobileOptions.defaults(), seed));
    }

    @ParameterizedTest
    @ValueSource(strings = {"fdan", "afdan", "fdram"})
    void anAnnouncedAbsenceIsNoMistake(String id) {
        var sim = line(id);
        sim.get(A).disconnect();
        sim.runTo(ofSeconds(30));
        assertThat(sim.get(B).presences().value().presence(A)).isEqualTo(Presence.DISCONNECTED);

        sim.get(A).reconnect();
        sim.runTo(ofSeconds(60));
        assertThat(sim.get(B).presences().value().presence(A)).isEqualTo(Presence.REACHABLE);
        assertThat(Measures.mistakes(sim.trace())).isEmpty();
    }

    @Test
    void aProcessThatReturnsElsewhereBrieflySuspectsItsOldNeighbour() {
        var sim = line("fdan");
        sim.get(A).disconnect();
        sim.runTo(ofSeconds(30));
        sim.setTopology(Mesh.links(MOVED));
        sim.dropIf(datagram -> datagram.to().equals(A) && sim.now().toSeconds() < 33);
        sim.get(A).reconnect();
        sim.runTo(ofSeconds(80));

        assertThat(Measures.mistakes(sim.trace()))
                .isNotEmpty()
                .allMatch(mistake -> mistake.value().equals(B));
        Checkers.eventualStrongAccuracy().check(sim.trace()).orThrow();
    }

    @Test
    void aProcessThatDiesWithAllItsNeighboursIsNeverSuspectedAndTheSweepSaysWhy() {
        var sim = line("fdan");
        sim.crash(A, B);
        sim.runTo(ofSeconds(60));
        assertThat(sim.live()).allSatisfy(id -> assertThat(sim.suspectedBy(id)).containsExactly(B));

        Verdict verdict = Sweep.of("fdan")
                .run(Scenario.parse("nodes 3\ngraph a-b b-c\nend 30s\nat 10s crash a\nat 10s crash b"))
                .verdict();
        assertThat(verdict.kind()).isEqualTo(Verdict.Kind.ASSUMPTION_NOT_MET);
        assertThat(verdict.reason()).contains("witness the crash of a");
    }

    @ParameterizedTest
    @CsvSource({"fdan, bcde, 17100", "afdan, b, 2100", "fdram, bcde, 2100"})
    void aCrashIsDetectedInTime(String id, String aware, int withinMillis) {
        var sim = line(id);
        sim.crash(A);
        sim.runTo(ofSeconds(60));

        assertThat(sim.live())
                .filteredOn(observer -> sim.get(observer).isSuspected(A))
                .containsExactlyElementsOf(ids(aware));
        assertThat(Measures.detectionTime(sim.trace(), B, A).orElseThrow()).isLessThan(ofMillis(2100));
        assertThat(Measures.detectionTimes(sim.trace())).allMatch(time -> time.toMillis() < withinMillis);
        assertThat(Measures.mistakes(sim.trace())).isEmpty();
    }

    @ParameterizedTest
    @CsvSource({"fdan, 20000", "afdan, 12000", "fdram, 100"})
    void mistakesAboutAProcessThatMovedAreWithdrawn(String id, int withinMillis) {
        var sim = line(id);
        sim.setTopology(Mesh.links(MOVED));
        sim.runTo(ofSeconds(60));

        assertThat(Measures.mistakes(sim.trace()))
                .hasSizeGreaterThanOrEqualTo(2)
                .allMatch(mistake -> mistake.length().toMillis() < withinMillis);
    }

    @Test
    void suspicionsAcrossACutEndWhenItHeals() {
        var sim = line("fdan");
        sim.cutBothWays(C, D);
        sim.runTo(ofSeconds(30));
        assertThat(sim.suspectedBy(A)).containsExactly(D);
        assertThat(sim.suspectedBy(E)).containsExactly(C);

        sim.heal();
        sim.runTo(ofSeconds(80));
        Checkers.eventualStrongAccuracy().check(sim.trace()).orThrow();
    }

    @Test
    void withoutTokensMistakesStayForEver() {
        var sim = Mesh.of(5, LINE)
                .start(node -> MobileDetectors.afdan(Mesh.filtered(node, kind -> kind != CORRECTION), PUBLISHED));
        sim.runTo(ofSeconds(10));
        sim.setTopology(Mesh.links(MOVED));
        sim.runTo(ofSeconds(60));

        assertThat(sim.suspectedBy(A)).containsExactly(B);
        assertThat(sim.suspectedBy(B)).containsExactly(A);
    }

    @Test
    void aCrashCostsEachSurvivorOneCorrection() {
        var sim = line("fdram");
        sim.crash(A);
        sim.runTo(ofSeconds(60));

        assertThat(corrections).hasValue(4);
    }

    @ParameterizedTest
    @CsvSource({"0, false", "10, true"})
    void onlyTablesRepairALostCorrection(int tableEvery, boolean learns) {
        var sim = Mesh.of(5, LINE)
                .startEach(process -> MobileDetectors.fdram(
                        Mesh.filtered(
                                process.node(),
                                kind -> kind != CORRECTION
                                        || !process.id().equals(C)
                                        || process.now().toSeconds() >= 15),
                        PUBLISHED.withTableEvery(tableEvery)));
        sim.runTo(ofSeconds(10));
        sim.crash(A);
        sim.runTo(ofSeconds(25));

        assertThat(sim.get(E).isSuspected(A)).isEqualTo(learns);
    }

    @Test
    void theFloodAfterABurstOfLossDiesDown() {
        var sim = line("fdram");
        sim.setTopology(Mesh.links("c-a-b-c-d-e"));
        sim.dropIf(datagram -> datagram.from().equals(A) && sim.now().toSeconds() < 13);
        sim.runTo(ofMillis(14_100));
        corrections.set(0);
        sim.runTo(ofSeconds(60));

        assertThat(corrections).hasValue(0);
        assertThat(Measures.mistakes(sim.trace()))
                .hasSize(4)
                .allMatch(mistake -> mistake.to().toMillis() < 14_100);
    }

    @ParameterizedTest
    @ValueSource(strings = {"fdan", "afdan", "fdram"})
    void aProcessThatRestartsElsewhereOutranksItsOldLife(String id) {
        var sim = line(id);
        sim.runTo(ofSeconds(300));
        sim.crash(A);
        sim.runFor(ofSeconds(30));
        sim.setTopology(Mesh.links(MOVED));
        sim.restart(A);
        sim.runFor(ofSeconds(40));

        assertThat(sim.ids())
                .allSatisfy(observer -> assertThat(sim.suspectedBy(observer)).isEmpty());
    }

    @Test
    void aLastHeartbeatThatGossipOvertookIsStillWitnessed() {
        var sim = Mesh.of(3, "a-b-c-a").start(node -> MobileDetectors.fdan(node, PUBLISHED.withTableEvery(1)));
        sim.runTo(ofSeconds(10));
        Simulation.Hook slow = sim.holdIf(
                datagram -> datagram.from().equals(A) && datagram.to().equals(C));
        sim.runFor(ofSeconds(1));
        sim.crash(A);
        sim.runFor(ofSeconds(1));
        sim.crash(B);
        slow.remove();
        sim.runFor(ofSeconds(10));

        assertThat(sim.suspectedBy(C)).containsExactly(A, B);
    }

    @Test
    void aGoodbyeIsDetectedAtOnceAndDoesNotBarAReturn() {
        var sim = Simulation.builder()
                .processes(5)
                .topology(Mesh.links(LINE))
                .start(node -> MobileDetectors.fdram(node, PUBLISHED));
        sim.runFor(ofSeconds(10));
        sim.leave(A);
        sim.runFor(ofMillis(50));
        assertThat(sim.suspectedBy(E)).containsExactly(A);

        sim.restart(A);
        sim.runFor(ofSeconds(3));
        assertThat(sim.suspectedBy(E)).isEmpty();
    }

    @Test
    void aPausedProcessBlamesNobodyForItsOwnSilence() {
        var sim = line("fdan");
        sim.isolate(A);
        sim.pause(A, ofSeconds(5));
        sim.runFor(ofSeconds(5));
        sim.heal();
        sim.runFor(ofSeconds(5));

        assertThat(Measures.mistakes(sim.trace()))
                .isNotEmpty()
                .allMatch(mistake -> mistake.value().equals(A));
    }

    /** Returns the line after ten quiet seconds. */
    private Simulation<RoamingDetector> line(String id) {
        var sim = Mesh.of(5, LINE).start(plain -> {
            Node node = Mesh.filtered(plain, kind -> corrections.addAndGet(kind == CORRECTION ? 1 : 0) >= 0);
            return switch (id) {
                case "fdan" -> MobileDetectors.fdan(node, PUBLISHED);
                case "afdan" -> MobileDetectors.afdan(node, PUBLISHED);
                default -> MobileDetectors.fdram(node, PUBLISHED);
            };
        });
        sim.runTo(ofSeconds(10));
        return sim;
    }
}

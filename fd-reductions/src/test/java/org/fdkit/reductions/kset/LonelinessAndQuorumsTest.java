package org.fdkit.reductions.kset;

import static java.time.Duration.ofMillis;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.fdkit.reductions.Group.A;
import static org.fdkit.reductions.Group.B;
import static org.fdkit.reductions.Group.C;
import static org.fdkit.reductions.Group.D;
import static org.fdkit.reductions.Group.nodeAmong;
import static org.fdkit.reductions.kset.Scene.alone;
import static org.fdkit.reductions.kset.Scene.check;
import static org.fdkit.reductions.kset.Scene.detector;
import static org.fdkit.reductions.kset.Scene.everAlone;
import static org.fdkit.reductions.kset.Scene.leaders;
import static org.fdkit.reductions.kset.Scene.quorums;
import static org.fdkit.reductions.kset.Scene.row;
import static org.fdkit.reductions.kset.Scene.set;
import static org.fdkit.reductions.kset.Scene.start;
import static org.fdkit.reductions.kset.Scene.verdict;
import static org.fdkit.testkit.check.Verdict.Kind.NOT_CONVERGED;
import static org.fdkit.testkit.check.Verdict.Kind.VIOLATED;

import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import org.fdkit.FailureDetector;
import org.fdkit.Guarantee;
import org.fdkit.ProcessId;
import org.fdkit.reductions.KSetReductions;
import org.fdkit.reductions.Reductions;
import org.fdkit.spi.Channel;
import org.fdkit.testkit.FakeLeaderOracle;
import org.fdkit.testkit.Simulation;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class LonelinessAndQuorumsTest {
    private final Set<ProcessId> crashed = new TreeSet<>();

    @Test
    void eachFurtherCrashMakesOneMoreProcessAlone() {
        var sim = start(7, node -> KSetReductions.loneliness(node, perfect(), 2, 3));
        crashInTurn(sim, A);
        assertThat(everAlone(sim)).isEmpty();
        crashInTurn(sim, B, C);
        check(sim, "lk:2");
        assertThat(everAlone(sim)).isEqualTo(set("cd"));

        crashInTurn(sim, D);
        assertThat(verdict(sim, "lk:2")).isEqualTo(VIOLATED);
        assertThatThrownBy(() -> KSetReductions.loneliness(nodeAmong(7), perfect(), 2, 4))
                .hasMessageContaining("f < 2k, but f = 4 and k = 2");
    }

    @Test
    void leadersThatAreUpAreAlone() {
        var sim = start(
                5, node -> KSetReductions.eventualLonelinessFromOmegaK(node, leaders("omega-k:2", () -> set("ad"))));
        check(sim, "eventual-lk:2");
        assertThat(everAlone(sim)).isEqualTo(set("ad"));
        sim.crash(A);
        check(sim, "eventual-lk:2");
        assertThat(sim.live()).filteredOn(id -> sim.get(id).alone()).containsExactly(D);
    }

    @Test
    void rotatingLeadersGiveOnlyTheEventualClass() {
        FakeLeaderOracle leaders = new FakeLeaderOracle(Guarantee.omega(2));
        var sim = start(5, node -> KSetReductions.eventualLonelinessFromOmegaK(node, leaders));
        for (String pair : List.of("ab", "cd", "de")) {
            leaders.set(set(pair));
            sim.runFor(ofSeconds(1));
        }
        check(sim, "eventual-lk:2");
        assertThat(verdict(sim, "lk:2")).isEqualTo(VIOLATED);
    }

    @Test
    void leadersSurviveTheRoundTripThroughLoneliness() {
        var sim = start(
                5,
                node -> Reductions.omegaKByEnumeration(
                        node,
                        KSetReductions.eventualLonelinessFromOmegaK(node, leaders("omega-k:2", () -> set("bd")))));
        sim.crash(B);
        check(sim, "omega-k:2");
        assertThat(sim.leadersOf(A)).contains(D);
    }

    @Test
    void withFewerThanKCrashesQuorumsAreLarge() {
        var sim = start(5, node -> KSetReductions.sigmaK(node, alone(node, "lk:2", "")));
        sim.crash(A);
        check(sim, "sigma-k-plus:2", "box-pi-k:2", "pi-k:2");
        assertThat(sim.quorumOf(B)).isEqualTo(set("bcde"));
    }

    @Test
    void withKCrashesQuorumsFormAroundTheLonelyProcess() {
        var sim = start(5, node -> KSetReductions.sigmaK(node, alone(node, "lk:2", "c")));
        sim.crash(A, B);
        check(sim, "sigma-k-plus:2", "box-pi-k:2");
        assertThat(sim.live().stream().map(sim::quorumOf)).containsExactly(set("c"), set("cd"), set("ce"));
    }

    @Test
    void kLonelyProcessesMakeKDisjointQuorumsAndNoMore() {
        var sim = start(5, node -> KSetReductions.boxPiK(node, alone(node, "lk:2", "ab")));
        sim.partition(A, B);
        sim.runFor(ofSeconds(2));
        sim.heal();
        check(sim, "box-pi-k:2");
        assertThat(verdict(sim, "sigma")).isEqualTo(VIOLATED);
    }

    @Test
    void quorumsOneSmallerWouldBeDisjoint() {
        var sim = start(
                5,
                node -> node.attach(
                                Channel.of("small"),
                                context -> new LonelyQuorums(context, alone(node, "lk:2", "ab"), 3, ofMillis(250)))
                        .oracle(null));
        sim.partition(A, B);
        assertThat(verdict(sim, "sigma-k:2")).isEqualTo(VIOLATED);
    }

    @ParameterizedTest
    @CsvSource({"ab, ''", "c, ab"})
    void lonelinessSurvivesTheRoundTripThroughPlainQuorums(String lonely, String down) {
        var sim = start(
                3,
                node -> KSetReductions.lonelinessFromSigmaK(
                        node,
                        Reductions.weaken(
                                node, KSetReductions.sigmaK(node, alone(node, "lk:2", lonely)), Guarantee.sigma(2))));
        set(down).forEach(sim::crash);
        check(sim, "lk:2");
        assertThat(everAlone(sim)).isEqualTo(set(lonely));
    }

    @Test
    void plainQuorumsPassedOffAsStrongerNeverMakeAnyoneAlone() {
        var sim =
                start(4, node -> KSetReductions.lonelinessFromSigmaK(node, quorums("sigma-k-plus:2", () -> set("cd"))));
        sim.crash(A, B);
        assertThat(verdict(sim, "lk:2")).isEqualTo(NOT_CONVERGED);
    }

    @Test
    void perfectDetectorGivesQuorumsForAnyNumberOfCrashesAndBack() {
        var quorums = start(4, node -> KSetReductions.boxPiKFromStrong(node, perfect(), 1));
        crashInTurn(quorums, A, B, D);
        check(quorums, "box-pi-k:1");

        crashed.clear();
        var suspects = start(
                4, node -> KSetReductions.strongFromBoxPiK(node, KSetReductions.boxPiKFromStrong(node, perfect(), 1)));
        crashInTurn(suspects, A, B, D);
        check(suspects, "strong-k:4");
    }

    @Test
    void eachProcessOutsideTheScopeCostsOneWitness() {
        var sim = start(
                4,
                node -> KSetReductions.boxPiKFromStrong(
                        node, detector("strong-k:3", () -> row(node, "bcd", "", "", "abc")), 2));
        check(sim, "box-pi-k:2");
        assertThat(verdict(sim, "box-pi-k:1")).isEqualTo(VIOLATED);
    }

    @Test
    void quorumsTakeInALiveLeaderAndKeepIt() {
        var sim = start(
                4,
                node -> KSetReductions.piK(
                        node,
                        quorums("sigma-k:2", () -> row(node, "b", "b", "c")),
                        leaders("omega-k:2", () -> set("ad"))));
        check(sim, "pi-k:2");
        assertThat(sim.trace().tail(sim.trace().sets())).hasSize(4);
        sim.crash(A);
        check(sim, "pi-k:2");
        assertThat(sim.live().stream().map(sim::quorumOf)).containsExactly(set("bd"), set("cd"), set("cd"));
    }

    @ParameterizedTest
    @CsvSource({"c, d, cd", "abcd, abcd, ab"})
    void walkStopsOnTheFirstSubsetThatMeetsEveryQuorum(String first, String rest, String leaders) {
        var sim = start(4, node -> KSetReductions.omegaKFromPiK(node, quorums("pi-k:2", () -> row(node, first, rest))));
        check(sim, "omega-k:2");
        assertThat(sim.leadersOf(B)).isEqualTo(set(leaders));
    }

    private FailureDetector perfect() {
        return detector("perfect", () -> crashed);
    }

    private void crashInTurn(Simulation<?> sim, ProcessId... victims) {
        for (ProcessId victim : victims) {
            sim.crash(victim);
            crashed.add(victim);
            sim.runFor(ofSeconds(1));
        }
    }
}

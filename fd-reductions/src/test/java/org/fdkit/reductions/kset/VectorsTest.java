package org.fdkit.reductions.kset;

import static java.time.Duration.ofMillis;
import static org.assertj.core.api.Assertions.assertThat;
import static org.fdkit.reductions.Group.A;
import static org.fdkit.reductions.Group.B;
import static org.fdkit.reductions.Group.C;
import static org.fdkit.reductions.Group.D;
import static org.fdkit.reductions.kset.Scene.check;
import static org.fdkit.reductions.kset.Scene.leaders;
import static org.fdkit.reductions.kset.Scene.quorums;
import static org.fdkit.reductions.kset.Scene.set;
import static org.fdkit.reductions.kset.Scene.start;

import com.google.common.collect.Iterables;
import java.util.Iterator;
import java.util.List;
import java.util.Set;
import java.util.function.Function;
import org.fdkit.Guarantee;
import org.fdkit.Node;
import org.fdkit.ProcessId;
import org.fdkit.ValueOracle;
import org.fdkit.output.LedQuorum;
import org.fdkit.output.LedQuorumVector;
import org.fdkit.output.QuorumVector;
import org.fdkit.reductions.KSetReductions;
import org.fdkit.testkit.FakeLeaderOracle;
import org.fdkit.testkit.FakeValueOracle;
import org.fdkit.testkit.Link;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class VectorsTest {
    /** As published every sample must be delivered reliably. */
    @Test
    void processThatIsAlwaysNamedReachesTheFrontUnderHeavyLoss() {
        FakeLeaderOracle leaders = new FakeLeaderOracle(Guarantee.of("weak-omega-k", 2));
        var sim = start(4, node -> KSetReductions.vectorOmega(node, leaders));
        sim.setLinks(Link.lan().withLoss(0.6));
        Iterator<ProcessId> others = Iterables.cycle(A, B, D).iterator();
        sim.every(ofMillis(400), () -> leaders.elect(C, others.next()));
        check(sim, "vector-omega-k:2");
        assertThat(sim.ids())
                .allMatch(id -> sim.get(id).value().leaders().get(0).equals(C));
    }

    @ParameterizedTest
    @CsvSource({"weak-omega-k:2, ac", "omega, c"})
    void constantLeadersKeepTheirOrderThoughOneHasCrashed(String key, String named) {
        var sim = start(4, node -> KSetReductions.vectorOmega(node, leaders(key, () -> set(named))));
        sim.crash(A);
        check(sim, "vector-omega-k:" + named.length());
        assertThat(sim.get(B).value().leaders()).containsExactlyElementsOf(set(named));
    }

    @Test
    void bundleIsLedThroughItsSecondEntryOnly() {
        var sim = start(
                4,
                node -> KSetReductions.piSigma(
                        node, quorums("sigma-k:2", () -> set("d")), leaders("weak-omega-k:2", () -> set("ac"))));
        sim.crash(A);
        check(sim, "pi-sigma:2:2", "z-s-k:2:2");
        assertThat(sim.get(B).value().entries())
                .containsExactly(new LedQuorum(set("bd"), A), new LedQuorum(set("bd"), C));
    }

    @Test
    void pairSurvivesTheRoundTripThroughABundle() {
        Function<Node, ValueOracle<LedQuorumVector>> bundle = node -> KSetReductions.piSigma(
                node, quorums("sigma", () -> set("d")), leaders("weak-omega-k:2", () -> set("ac")));
        check(start(4, node -> KSetReductions.sigmaKFromPiSigma(node, bundle.apply(node))), "sigma");
        var sim = start(4, node -> KSetReductions.weakOmegaFromZ(node, bundle.apply(node)));
        check(sim, "weak-omega-k:2");
        assertThat(sim.leadersOf(B)).isEqualTo(set("ac"));
    }

    @Test
    void oneLeaderServesWhicheverQuorumIsLive() {
        var vsigma =
                new FakeValueOracle<>(new QuorumVector(List.of(set("ab"), set("cd"))), Guarantee.of("vsigma-s", 2));
        var sim = start(4, node -> KSetReductions.z(node, vsigma, leaders("omega", () -> set("c"))));
        sim.crash(A, B);
        check(sim, "z-s-k:2:1");
        assertThat(sim.get(D).value().entries().get(1)).isEqualTo(new LedQuorum(set("cd"), C));
    }

    @Test
    void antiOmegaIsTheComplementOfThePaddedLeader() {
        var sim = start(
                4,
                node -> KSetReductions.antiOmega(
                        node, KSetReductions.omegaKFromOmega(node, leaders("omega", () -> set("d")), 3)));
        check(sim, "anti-omega");
        assertThat(sim.get(A).value()).isEqualTo(C);
    }

    @Test
    void illFormedAnswersOfAForeignOracleGiveWellFormedOutputs() {
        var padded = start(4, node -> KSetReductions.omegaKFromOmega(node, leaders("omega", () -> set("bcdz")), 2));
        check(padded, "omega-k:2");

        var tooShort = new FakeValueOracle<>(new QuorumVector(List.of(Set.of())), Guarantee.of("vsigma-s", 2));
        var bundled = start(4, node -> KSetReductions.z(node, tooShort, leaders("omega", () -> set("z"))));
        check(bundled, "z-s-k:2:1");
    }
}

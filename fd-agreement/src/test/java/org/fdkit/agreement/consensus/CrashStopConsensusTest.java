package org.fdkit.agreement.consensus;

import static java.time.Duration.ofMillis;
import static java.time.Duration.ofMinutes;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.fdkit.agreement.Cluster.A;
import static org.fdkit.agreement.Cluster.B;
import static org.fdkit.agreement.Cluster.C;
import static org.fdkit.agreement.Cluster.D;
import static org.fdkit.agreement.Cluster.propose;
import static org.fdkit.agreement.Cluster.result;

import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import org.fdkit.FailureDetector;
import org.fdkit.Guarantee;
import org.fdkit.Node;
import org.fdkit.Oracle;
import org.fdkit.Oracles;
import org.fdkit.agreement.Cluster;
import org.fdkit.agreement.Consensus;
import org.fdkit.agreement.StateStores;
import org.fdkit.agreement.support.Instances;
import org.fdkit.problem.Agreement;
import org.fdkit.spi.Channel;
import org.fdkit.spi.Codec;
import org.fdkit.spi.Context;
import org.fdkit.spi.Output;
import org.fdkit.spi.Protocol;
import org.fdkit.spi.Published;
import org.fdkit.spi.Suspicions;
import org.fdkit.spi.catalog.Algorithm;
import org.fdkit.spi.catalog.Arguments;
import org.fdkit.spi.catalog.Catalog;
import org.fdkit.testkit.FakeFailureDetector;
import org.fdkit.testkit.FakeLeaderOracle;
import org.fdkit.testkit.Link;
import org.fdkit.testkit.SimulatedProcess;
import org.fdkit.testkit.Simulation;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class CrashStopConsensusTest {
    private final Cluster cluster = new Cluster();

    @ParameterizedTest
    @ValueSource(strings = {"consensus-s", "consensus-rotating", "consensus-omega"})
    void restartedProcessStaysOutYetLearnsTheDecisionAndJoinsLaterInstances(String id) {
        cluster.elect(B);
        Simulation<Agreement<String>> sim = Simulation.builder().processes(3).startEach(process -> {
            Node node = process.node();
            FailureDetector detector = Oracles.assume(cluster.detector(process), Guarantee.strong(3));
            return switch (id) {
                case "consensus-s" -> Consensus.fromStrong(node, detector, process.store(), Codec.utf8());
                case "consensus-rotating" ->
                    Consensus.fromEventuallyStrong(node, detector, process.store(), Codec.utf8());
                default -> Consensus.fromOmega(node, cluster.leader(process), process.store(), Codec.utf8());
            };
        });
        // The first coordinator and leader joins alone, and comes back; no oracle ever suspects it.
        sim.isolate(B);
        assertThat(propose(sim, B, "x")).isNotDone();
        sim.runFor(ofSeconds(1));
        sim.restart(B);
        sim.heal();
        assertThat(result(sim, propose(sim, A, "x"))).isEqualTo("a");
        assertThat(result(sim, propose(sim, B, "x"))).isEqualTo("a");
        assertThat(result(sim, propose(sim, B, "y"))).isEqualTo("b");
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void restartedProcessDoesNotCountTowardsAMajority(boolean diskLost) {
        Simulation<Agreement<String>> sim = start(3, this::rotating);
        result(sim, propose(sim, A, "so that all have met"));
        sim.crash(C);
        sim.cut(B, A);
        CompletableFuture<String> decision = propose(sim, A, "x");
        sim.runFor(ofSeconds(1));
        if (diskLost) {
            sim.process(B).store().wipe();
        }
        sim.restart(B);
        sim.heal();
        sim.runFor(ofMinutes(1));
        assertThat(decision).isNotDone();
        assertThat(result(sim, propose(sim, A, "y"))).isEqualTo("a");
    }

    @Test
    void strongRefusesAnEventualDetectorAndDisagreesIfLiedTo() {
        assertThatThrownBy(() -> start(
                        4,
                        process -> StrongFlooding.attach(
                                process.node(),
                                new FakeFailureDetector(Guarantee.eventuallyPerfect()),
                                process.store())))
                .hasMessageContaining("needs S or stronger, but its input is ◇P");
        assertHalvesDisagree(start(4, this::strong));
    }

    @Test
    void strongDecidesWithOneSurvivor() {
        Simulation<Agreement<String>> sim = start(4, this::strong);
        sim.crash(A, B, C);
        cluster.suspect(D, A, B, C);
        assertThat(result(sim, propose(sim, D, "x"))).isEqualTo("d");
    }

    @Test
    void strongReportsADetectorThatLeftNoValueStanding() {
        Simulation<Agreement<String>> sim = start(2, process -> {
            // Suspects the other for one step, in which its first round ends.
            return StrongFlooding.attach(process.node(), blinking(process), process.store());
        });
        sim.setLinks(Link.delayed(ofSeconds(1)));
        CompletableFuture<String> decision = propose(sim, A, "x");
        assertThat(propose(sim, B, "x")).isNotDone();
        assertThatThrownBy(() -> result(sim, decision)).hasMessageContaining("not of class S");
    }

    @Test
    void rotatingWaitsInHalvesAndWouldDisagreeWithASmallerQuorum() {
        Simulation<Agreement<String>> sim = start(4, this::rotating);
        List<CompletableFuture<String>> decisions = proposeInHalves(sim);
        assertThat(decisions).noneMatch(CompletableFuture::isDone);
        sim.heal();
        sim.ids().forEach(cluster::suspect);
        assertThat(result(sim, decisions.get(0))).isEqualTo(result(sim, decisions.get(1)));

        assertHalvesDisagree(start(
                4,
                process ->
                        RotatingCoordinator.withQuorum(process.node(), cluster.detector(process), 2, process.store())));
    }

    @ParameterizedTest
    @ValueSource(strings = {"consensus-rotating", "consensus-omega"})
    void refusesHalfTheProcessesCrashing(String id) {
        Algorithm algorithm = Catalog.load().get(id);
        Oracle oracle = id.endsWith("omega") ? new FakeLeaderOracle() : new FakeFailureDetector();
        Arguments arguments =
                algorithm.arguments(4, Map.of("f", "2")).withInputs(List.of(oracle, StateStores.volatileInMemory()));
        assertThatThrownBy(() -> Simulation.builder().processes(4).start(node -> algorithm.start(node, arguments)))
                .hasMessageContaining("2f < n, but f = 2 and n = 4");
    }

    @Test
    void omegaDecidesTheSettledLeadersValueInOneRound() {
        cluster.elect(C);
        Simulation<Agreement<String>> sim =
                start(5, process -> LeaderRounds.attach(process.node(), cluster.leader(process), 2, process.store()));
        sim.runFor(ofSeconds(1));
        sim.setLinks(Link.delayed(ofMillis(10)));
        List<CompletableFuture<String>> decisions =
                sim.ids().stream().map(id -> propose(sim, id, "x")).toList();
        sim.runFor(ofMillis(21));
        assertThat(decisions).allMatch(decision -> "c".equals(decision.getNow(null)));
    }

    @Test
    void omegaForcedPastItsBoundNeverDecidesAndSlowsItsRounds() {
        Simulation<Agreement<String>> sim = start(
                4, process -> LeaderRounds.unchecked(process.node(), cluster.leader(process), 2, process.store()));
        sim.crash(C, D);
        CompletableFuture<String> decision = propose(sim, A, "x");
        sim.runFor(ofMinutes(1));
        assertThat(decision).isNotDone();
        assertThat(sim.process(A).sent().datagrams()).isBetween(240L, 3_000L);
    }

    private void assertHalvesDisagree(Simulation<Agreement<String>> sim) {
        assertThat(proposeInHalves(sim))
                .extracting(decision -> decision.getNow(null))
                .containsExactly("a", "c");
    }

    private List<CompletableFuture<String>> proposeInHalves(Simulation<Agreement<String>> sim) {
        sim.partition(A, B);
        List.of(A, B).forEach(id -> cluster.suspect(id, C, D));
        List.of(C, D).forEach(id -> cluster.suspect(id, A, B));
        List<CompletableFuture<String>> decisions = List.of(propose(sim, A, "x"), propose(sim, C, "x"));
        sim.runFor(ofSeconds(10));
        return decisions;
    }

    private static FailureDetector blinking(SimulatedProcess<?> process) {
        record Blink(Context context, Output<Suspicions> output) implements Protocol {
            @Override
            public void start() {
                context.timer(() -> {
                            output.publish(Suspicions.derived(Set.of(A, B)));
                            output.publish(Suspicions.none());
                        })
                        .armIn(ofMillis(10));
            }
        }
        Blink blink = process.node()
                .attach(Channel.of("blink"), context -> new Blink(context, context.output(Suspicions.none())));
        return Published.detector(blink.output(), Guarantee.strong());
    }

    private Instances strong(SimulatedProcess<?> process) {
        return StrongFlooding.attach(
                process.node(), Oracles.assume(cluster.detector(process), Guarantee.strong()), process.store());
    }

    private Instances rotating(SimulatedProcess<?> process) {
        return RotatingCoordinator.attach(process.node(), cluster.detector(process), 1, process.store());
    }

    private static Simulation<Agreement<String>> start(int n, Function<SimulatedProcess<?>, Instances> setup) {
        return Simulation.builder()
                .processes(n)
                .startEach(process -> setup.apply(process).agreement(Codec.utf8()));
    }
}

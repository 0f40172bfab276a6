package org.fdkit.reductions;

import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.fdkit.reductions.Group.A;
import static org.fdkit.reductions.Group.B;
import static org.fdkit.reductions.Group.C;

import java.util.List;
import java.util.Map;
import java.util.OptionalInt;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Function;
import org.fdkit.FailureDetector;
import org.fdkit.Guarantee;
import org.fdkit.LeaderOracle;
import org.fdkit.Node;
import org.fdkit.Oracles;
import org.fdkit.ProcessId;
import org.fdkit.output.CrashReport;
import org.fdkit.output.PartitionedLeader;
import org.fdkit.output.PartitionedUpsilon;
import org.fdkit.output.SubsetLeader;
import org.fdkit.spi.Registers;
import org.fdkit.testkit.FakeValueOracle;
import org.fdkit.testkit.Simulation;
import org.junit.jupiter.api.Test;

class RegisterReductionsTest {
    private static final OptionalInt FIRST = OptionalInt.of(0);

    private final Registers registers = Registers.inProcess();

    @Test
    void omegaKIsOneComponentWithKLeaders() {
        var sim = start(node -> RegisterReductions.piOmega(node, leaders(A, C)));

        assertThat(sim.get(A).value()).isEqualTo(new PartitionedLeader(true, 2, FIRST));
        assertThat(sim.get(B).value()).isEqualTo(new PartitionedLeader(false, 2, FIRST));
        assertThat(sim.get(A).guarantee()).contains(Guarantee.of("pi-omega-k", 2));
    }

    @Test
    void upsilonAndKAntiOmegaNameAllButTheLeaders() {
        assertThat(start(node -> RegisterReductions.upsilon(node, leaders(A, B)))
                        .get(A)
                        .value())
                .containsExactly(C);
        assertThat(start(node -> RegisterReductions.upsilon(node, leaders(A)))
                        .get(A)
                        .value())
                .containsExactly(B, C);
        assertThat(start(node -> RegisterReductions.kAntiOmega(node, leaders(B)))
                        .get(A)
                        .value())
                .containsExactly(A, C);
        assertThat(start(node -> RegisterReductions.kAntiOmega(node, Set::of))
                        .get(A)
                        .value())
                .hasSize(2);
        assertThat(start(node -> RegisterReductions.piOmegaUpsilon(node, () -> Set.of(C)))
                        .get(A)
                        .value())
                .isEqualTo(new PartitionedUpsilon(Set.of(C), 0, FIRST));
    }

    @Test
    void piOmegaUpsilonNamesTheFollowersOfItsOwnComponent() {
        Map<ProcessId, FakeValueOracle<PartitionedLeader>> inputs =
                Map.of(A, piOmega(2, true, 2, 0), B, piOmega(2, false, 2, 0), C, piOmega(2, false, 0, 1));
        var sim = start(node -> RegisterReductions.piOmegaUpsilonFromPiOmega(node, registers, inputs.get(node.id())));
        assertThat(sim.get(A).value()).isEqualTo(new PartitionedUpsilon(Set.of(B), 2, FIRST));

        inputs.get(B).set(new PartitionedLeader(true, 2, FIRST));
        sim.runFor(ofSeconds(1));
        assertThat(sim.get(A).value().set()).isEmpty();
    }

    @Test
    void omegaIgnoresALeaderWithoutBudgetAndFollowsATakeover() {
        Map<ProcessId, FakeValueOracle<PartitionedLeader>> inputs =
                Map.of(A, piOmega(1, true, 1, 0), B, piOmega(1, false, 1, 0), C, piOmega(1, true, 0, 1));
        var sim = start(node -> RegisterReductions.omegaFromPiOmega(node, registers, inputs.get(node.id())));
        assertThat(sim.leadersOf(C)).containsExactly(A);

        sim.crash(A);
        inputs.get(B).set(new PartitionedLeader(true, 1, FIRST));
        sim.runFor(ofSeconds(1));
        assertThat(sim.leadersOf(C)).containsExactly(B);
    }

    @Test
    void vectorOmegaLinesUpThoseNeverNamed() {
        assertThat(vector(2, Set.of(B))).containsExactly(A, C);
        assertThat(vector(1, Set.of(A, B))).containsExactly(C);
    }

    @Test
    void qpKeepsACrashThatPerfectWithdraws() {
        Set<ProcessId> suspects = new TreeSet<>();
        var sim = start(node ->
                RegisterReductions.qp(node, Oracles.assume((FailureDetector) () -> suspects, Guarantee.perfect())));
        assertThat(sim.get(A).value()).isEqualTo(new CrashReport(Set.of(A, B, C), Set.of()));

        suspects.add(B);
        sim.runFor(ofSeconds(1));
        suspects.clear();
        sim.runFor(ofSeconds(1));
        assertThat(sim.get(A).value()).isEqualTo(new CrashReport(Set.of(A, C), Set.of(B)));
    }

    @Test
    void eventuallyPerfectSuspectsWhoeverIsNotYetTrusted() {
        var qp = new FakeValueOracle<>(new CrashReport(Set.of(), Set.of()));
        var sim = start(node -> RegisterReductions.eventuallyPerfectFromQp(node, qp));
        assertThat(sim.suspectedBy(A)).containsExactly(A, B, C);

        qp.set(new CrashReport(Set.of(A, B), Set.of()));
        sim.runFor(ofSeconds(1));
        assertThat(sim.suspectedBy(A)).containsExactly(C);
    }

    @Test
    void omegaStarPicksTheLowestUnsuspectedCandidate() {
        SubsetLeader leaders = start(node -> RegisterReductions.omegaStar(node, () -> Set.of(A)))
                .get(B)
                .value();

        assertThat(leaders.leader(Set.of(A, B, C))).isEqualTo(B);
        assertThat(leaders.leader(Set.of(A, C))).isEqualTo(C);
        assertThat(leaders.leader(Set.of(A))).isEqualTo(A);
        assertThatThrownBy(() -> leaders.leader(Set.of())).isInstanceOf(IllegalArgumentException.class);
        assertThat(start(node -> RegisterReductions.omegaFromOmegaStar(node, () -> leaders))
                        .leadersOf(C))
                .containsExactly(B);
    }

    @Test
    void refusesInputsOfTheWrongClass() {
        FailureDetector undeclared = Set::of;
        FailureDetector timeouts = Oracles.assume(undeclared, Guarantee.eventuallyPerfect());

        assertRefused(node -> RegisterReductions.qp(node, timeouts), "needs P or stronger, but its input is ◇P");
        assertRefused(node -> RegisterReductions.qp(node, undeclared), "declares none");
        assertRefused(node -> RegisterReductions.upsilon(node, leaders(A, B, C)), "k = 3 and n = 3");
        assertRefused(
                node -> RegisterReductions.omegaFromPiOmega(node, registers, piOmega(2, true, 1, 0)),
                "is pi-omega-k:2");
        assertRefused(
                node -> RegisterReductions.piOmegaFromGroups(node, leaders(A), List.of(Set.of(A, B), Set.of(B, C))),
                "hold each of [a, b, c] once");
    }

    private static List<ProcessId> vector(int k, Set<ProcessId> named) {
        Registers memory = Registers.inProcess();
        var input = new FakeValueOracle<>(named, Guarantee.of("k-anti-omega", k));
        return start(node -> RegisterReductions.vectorOmegaFromKAntiOmega(node, memory, input))
                .get(A)
                .value()
                .leaders();
    }

    private static void assertRefused(Function<Node, ?> setup, String cause) {
        assertThatThrownBy(() -> start(setup))
                .isInstanceOf(IllegalArgumentException.class)
                .hasMessageContaining(cause);
    }

    private static FakeValueOracle<PartitionedLeader> piOmega(int k, boolean leads, int bound, int component) {
        return new FakeValueOracle<>(
                new PartitionedLeader(leads, bound, OptionalInt.of(component)), Guarantee.of("pi-omega-k", k));
    }

    private static LeaderOracle leaders(ProcessId... ids) {
        return Oracles.assume(
                (LeaderOracle) () -> Set.of(ids), ids.length == 1 ? Guarantee.omega() : Guarantee.omega(ids.length));
    }

    private static <T> Simulation<T> start(Function<Node, T> setup) {
        Simulation<T> sim = Simulation.builder().processes(A, B, C).start(setup);
        sim.runFor(ofSeconds(1));
        return sim;
    }
}

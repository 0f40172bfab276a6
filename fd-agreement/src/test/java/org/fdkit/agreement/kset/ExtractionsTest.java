package org.fdkit.agreement.kset;

import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.fdkit.agreement.Cluster.A;
import static org.fdkit.agreement.Cluster.C;
import static org.fdkit.agreement.kset.Proposers.alone;
import static org.fdkit.agreement.kset.Proposers.set;

import java.util.List;
import java.util.function.Function;
import org.fdkit.Guarantee;
import org.fdkit.ValueOracle;
import org.fdkit.agreement.SetAgreement;
import org.fdkit.output.QuorumVector;
import org.fdkit.spi.Codec;
import org.fdkit.testkit.Extractions;
import org.fdkit.testkit.SimulatedProcess;
import org.fdkit.testkit.Simulation;
import org.fdkit.testkit.check.Checkers;
import org.fdkit.testkit.check.Verdict;
import org.fdkit.testkit.kset.OneIndex;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ExtractionsTest {
    /** The last row's oracle is illegal. */
    @ParameterizedTest
    @CsvSource({"c, ab, PASSED", "ab, '', PASSED", "abc, '', VIOLATED"})
    void processIsAloneOnceItDecidesWithoutHearingAnyone(String lonely, String down, Verdict.Kind verdict) {
        var sim = run(down, process -> Extractions.loneliness(process.node(), allButOne(process, lonely)));
        assertThat(sim.live()).filteredOn(id -> sim.get(id).alone()).containsExactlyElementsOf(set(lonely));
        assertThat(Checkers.of(Guarantee.loneliness(2)).check(sim.trace()).kind())
                .isEqualTo(verdict);
    }

    /** As published a process never moves itself forward, so the last one in its own queue may name everyone for ever. */
    @Test
    void soleSurvivorEndsUpAsItsOwnQuorum() {
        var sim = quorums("c", "ab");
        assertThat(sim.get(C).value().quorums()).containsExactly(set("c"));
    }

    @Test
    void onlyProcessesThatDecideAloneAreEverAQuorum() {
        var named = quorums("ab", "").trace().answers(QuorumVector.class).stream()
                .map(span -> span.value().quorums().get(0));
        assertThat(named).contains(set("a"), set("b")).doesNotContain(set("c"));
    }

    @Test
    void refusesMoreThanSixProcesses() {
        var process = Simulation.builder().processes(7).start(node -> node).process(A);
        assertThatThrownBy(() -> Extractions.quorums(process.node(), withOneIndex(6, allButOne(process, ""))))
                .hasMessageContaining("n <= 6, but n = 7");
    }

    private static Simulation<ValueOracle<QuorumVector>> quorums(String lonely, String down) {
        var sim =
                run(down, process -> Extractions.quorums(process.node(), withOneIndex(2, allButOne(process, lonely))));
        Checkers.of(Guarantee.of("zq", 1, 2)).check(sim.trace()).orThrow();
        return sim;
    }

    private static Extractions.Solver allButOne(SimulatedProcess<?> process, String lonely) {
        return node -> SetAgreement.allButOne(node, alone(process, 2, lonely), process.store(), Codec.utf8());
    }

    private static <T> Simulation<T> run(String down, Function<SimulatedProcess<?>, T> setup) {
        Simulation<T> sim = Simulation.builder().processes(3).recording().startEach(setup);
        set(down).forEach(sim::crash);
        sim.runFor(ofSeconds(10));
        return sim;
    }

    private static Extractions.SimultaneousSolver withOneIndex(int k, Extractions.Solver solver) {
        return node -> new OneIndex(List.of(k), solver.start(node));
    }
}

package org.fdkit.agreement.kset;

import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.fdkit.agreement.Cluster.A;
import static org.fdkit.agreement.kset.Proposers.led;
import static org.fdkit.agreement.kset.Proposers.set;

import com.google.common.base.Splitter;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.fdkit.agreement.SetAgreement;
import org.fdkit.agreement.SetAgreementOptions;
import org.fdkit.problem.SimultaneousAgreement;
import org.fdkit.problem.SimultaneousAgreement.Decision;
import org.fdkit.spi.Codec;
import org.fdkit.spi.catalog.Algorithm;
import org.fdkit.spi.catalog.Algorithm.Load;
import org.fdkit.spi.catalog.ClassTerm;
import org.fdkit.testkit.Simulation;
import org.fdkit.testkit.sweep.Sweep;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SimultaneousTest {
    @Test
    void allDecideWithTheOnlyIndexThatHasALiveLeader() {
        var sim = Simulation.builder()
                .processes(4)
                .absent(A)
                .startEach(process -> SetAgreement.simultaneous(
                        process.node(),
                        led(process, "z-s-k:2:1", () -> List.of("abc", "cbd")),
                        process.store(),
                        Codec.utf8()));
        assertThat(decisions(sim)).containsExactly(new Decision<>(1, "c"));
    }

    @Test
    void fourIsolatedPairsReachTwoValuesForEachIndex() {
        assertThat(decisions(fourPairs(UnaryOperator.identity())))
                .containsExactly(
                        new Decision<>(0, "a"), new Decision<>(0, "c"), new Decision<>(1, "e"), new Decision<>(1, "g"));
    }

    @Test
    void mergedIndexTakesAllTheValuesOfItsParts() {
        assertThat(decisions(fourPairs(source -> SetAgreement.merge(source, List.of(4)))))
                .hasSize(4)
                .allMatch(decision -> decision.index() == 0);
    }

    @Test
    void entriesWithDifferentBoundsRunSideBySide() {
        var sim = Simulation.builder()
                .processes(3)
                .startEach(process -> SetAgreement.simultaneous(
                        process.node(),
                        led(process, "gz:1:2", () -> List.of("a", "b b c")),
                        process.store(),
                        Codec.utf8()));
        sim.ids().forEach(sim::isolate);
        assertThat(decisions(sim))
                .containsExactly(new Decision<>(0, "a"), new Decision<>(1, "b"), new Decision<>(1, "c"));
    }

    @ParameterizedTest
    @CsvSource({"2 2 2, 4 2, 0 0 1", "2 2 2, 2 4, 0 1 1", "2 2 3 3, 5 5, 0 1 0 1", "1 1, 3, 0 0"})
    void mergeFindsAGrouping(String from, String to, String indexes) {
        var merged = SetAgreement.merge(echoing(numbers(from)), numbers(to));
        assertThat(merged.bounds()).isEqualTo(numbers(to));
        assertThat(IntStream.range(0, numbers(from).size())
                        .map(index -> merged.instance("x").propose(index).join().index()))
                .isEqualTo(numbers(indexes));
    }

    @ParameterizedTest
    @CsvSource({"2 2 2, 3 3", "2, 1 1", "2 2, 3"})
    void mergeRefusesToSplitAnIndex(String from, String to) {
        assertThatThrownBy(() -> SetAgreement.merge(echoing(numbers(from)), numbers(to)))
                .hasMessageContaining("Theorem 5");
    }

    @Test
    void sweepCatchesTooManyValuesWithOneIndex() {
        ClassTerm halves = ClassTerm.of("ssa").with("2", arguments -> 2).with("2", arguments -> 2);
        ClassTerm whole = ClassTerm.of("ssa").with("1", arguments -> 1).with("4", arguments -> 4);
        Sweep sweep = Sweep.of(Algorithm.builder("split", Algorithm.Kind.AGREEMENT)
                .summary("Passes its input off as finer.")
                .gives(halves, whole)
                .cost(Load.QUADRATIC, "none")
                .reference("none")
                .build((node, arguments) -> arguments.input(0, Object.class)));
        assertThatThrownBy(() -> sweep.withNodes(5).check(1, 5)).hasMessageContaining("but the bounds are [2, 2]");
    }

    private static Simulation<SimultaneousAgreement<String>> fourPairs(
            UnaryOperator<SimultaneousAgreement<String>> view) {
        List<String> entries = List.of("ab ab cd", "ef ef ef ef ef ef gh");
        Simulation<SimultaneousAgreement<String>> sim = Simulation.builder()
                .processes(8)
                .startEach(process -> view.apply(SetAgreement.simultaneous(
                        process.node(),
                        led(process, "z-s-k:2:2", () -> entries),
                        process.store(),
                        Codec.utf8(),
                        SetAgreementOptions.defaults().withMaxRound(24))));
        sim.partition(List.of(set("ab"), set("cd"), set("ef")));
        return sim;
    }

    private static Set<Decision<String>> decisions(Simulation<SimultaneousAgreement<String>> sim) {
        var calls = sim.live().stream()
                .map(id -> sim.get(id).instance("x").propose(id.name()))
                .toList();
        sim.runUntil(() -> calls.stream().allMatch(CompletableFuture::isDone), ofSeconds(20));
        return calls.stream().map(CompletableFuture::join).collect(Collectors.toCollection(LinkedHashSet::new));
    }

    /** Decides with the index that is proposed. */
    private static SimultaneousAgreement<Integer> echoing(List<Integer> bounds) {
        return new Simultaneous<>(
                bounds, name -> index -> CompletableFuture.completedFuture(new Decision<>(index, index)));
    }

    private static List<Integer> numbers(String text) {
        return Splitter.on(' ').splitToStream(text).map(Integer::valueOf).toList();
    }
}

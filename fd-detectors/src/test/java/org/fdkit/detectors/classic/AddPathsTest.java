package org.fdkit.detectors.classic;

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

import com.google.common.collect.Maps;
import com.google.common.collect.Sets;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.BiPredicate;
import java.util.stream.Collectors;
import org.fdkit.FailureDetector;
import org.fdkit.Guarantee;
import org.fdkit.Node;
import org.fdkit.ProcessId;
import org.fdkit.detectors.ClassicDetectors;
import org.fdkit.detectors.ClassicOptions;
import org.fdkit.detectors.Timeouts;
import org.fdkit.testkit.Simulation;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class AddPathsTest {
    private static final ClassicOptions OPTIONS = Runs.options(Timeouts.doubling(ofMillis(110)));

    private static Map<ProcessId, Set<ProcessId>> graph(int size, BiPredicate<Integer, Integer> linked) {
        List<ProcessId> ids = Simulation.ids(size);
        return Maps.toMap(
                ids,
                id -> ids.stream()
                        .filter(other -> !other.equals(id) && linked.test(ids.indexOf(id), ids.indexOf(other)))
                        .collect(Collectors.toSet()));
    }

    private static Map<ProcessId, Set<ProcessId>> ring(int size) {
        return graph(size, (i, j) -> (i + 1) % size == j || (j + 1) % size == i);
    }

    private static Map<ProcessId, Set<ProcessId>> grid(int rows, int columns) {
        return graph(
                rows * columns,
                (i, j) -> Math.abs(i / columns - j / columns) + Math.abs(i % columns - j % columns) == 1);
    }

    private static Simulation<FailureDetector> settled(Map<ProcessId, Set<ProcessId>> graph, boolean known) {
        var sim = group(graph.size())
                .links(Runs.ADD)
                .topology((from, to) -> graph.get(from).contains(to))
                .start(node -> known
                        ? ClassicDetectors.overPaths(node, graph, OPTIONS)
                        : ClassicDetectors.overPaths(node, OPTIONS));
        sim.runFor(ofSeconds(20));
        return sim;
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void longWayRoundARingClearsAllButTheCrashed(boolean known) {
        var sim = settled(ring(6), known);
        sim.crash(B);
        sim.runFor(ofSeconds(30));
        Runs.assertKeeps(sim, Guarantee.eventuallyPerfect());
    }

    /** As published, the output changes only when a message arrives, and here none ever does. */
    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void processWhoseLastNeighbourCrashedSuspectsItAndAllBeyond(boolean known) {
        var sim = settled(grid(1, 3), known);
        assertThat(sim.suspectedBy(A)).isEmpty();
        sim.crash(B);
        sim.runFor(ofSeconds(5));
        assertThat(sim.suspectedBy(A)).containsExactly(B, C);
    }

    @Test
    void gridSplitsAlongItsCrashedDiagonal() {
        var sim = settled(grid(3, 3), true);
        sim.crash(C, E, ProcessId.of("g"));
        sim.runFor(ofSeconds(30));
        assertThat(Sets.difference(Set.copyOf(sim.ids()), sim.suspectedBy(A))).containsExactlyInAnyOrder(A, B, D);
    }

    @Test
    void neighboursAcrossADeadLinkSuspectEachOtherThoughARouteRemains() {
        var sim = settled(ring(5), true);
        sim.cutBothWays(A, B);
        sim.runFor(ofSeconds(30));
        assertThat(sim.suspectedBy(A)).contains(B);
    }

    @Test
    void overflowOnAnUnknownGraphKeepsMessagesWithinTheLimit() {
        var sim = settled(grid(4, 4), false);
        sim.crash(B);
        sim.runFor(ofSeconds(5));
        assertThat(sim.suspectedBy(A)).contains(B).doesNotContain(E);
    }

    @Test
    void acceptsCliquesAndRingsButRefusesGraphsWhosePathsOutgrowADatagram() {
        for (var graph : List.of(graph(100, (i, j) -> true), ring(16))) {
            Node node = Simulation.builder()
                    .processes(graph.size())
                    .start(any -> any)
                    .node(Simulation.ids(graph.size()).get(0));
            assertThat(ClassicDetectors.overPaths(node, graph, OPTIONS).guarantee())
                    .isPresent();
        }
        assertRefused(16, grid(4, 4), "outgrow");
        assertRefused(25, grid(5, 5), "outgrow");
    }

    @Test
    void refusesAGraphThatIsNotConnectedBothWays() {
        assertRefused(2, Map.of(A, Set.of(B), B, Set.of()), "from a to b does not");
        assertRefused(3, Map.of(A, Set.of(B), B, Set.of(A), C, Set.of()), "a cannot reach [c]");
        assertRefused(3, ring(4), "exactly the members [a, b, c]");
    }

    private static void assertRefused(int size, Map<ProcessId, Set<ProcessId>> graph, String message) {
        assertThatThrownBy(() -> ClassicDetectors.overPaths(nodeAmong(size), graph, OPTIONS))
                .isInstanceOf(IllegalArgumentException.class)
                .hasMessageContaining(message);
    }
}

package org.fdkit.bench.mobile;

import static com.google.common.base.Preconditions.checkState;
import static java.time.Duration.ofMillis;
import static org.fdkit.bench.mobile.Experiments.row;

import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.IntUnaryOperator;
import org.fdkit.ProcessId;
import org.fdkit.detectors.MobileDetectors;
import org.fdkit.detectors.MobileOptions;
import org.fdkit.detectors.PresenceDetector;
import org.fdkit.spi.Members;
import org.fdkit.testkit.Link;
import org.fdkit.testkit.Simulation;
import org.fdkit.testkit.check.Measures;
import org.fdkit.testkit.check.Span;

/**
 * Sens, Arantes and Bouillaguet 2007, with {@code query-response-tagged}. A range is a clique of five. On the line each
 * shares two processes with the next, and in the star all share the same two. Times are in link delays.
 */
final class QueryExperiments {
    private static final Duration UNIT = ofMillis(10);
    private static final Duration START = UNIT.multipliedBy(100);
    private static final int PAUSE_UNITS = 3;
    private static final int LINE = 35;

    private QueryExperiments() {}

    static void run() {
        row("processes", "detection on the line", "in the star");
        for (int size : List.of(20, 56, 92, 128, 164)) {
            row(size, detection(network(size, false), 2), detection(network(size, true), 2));
        }
        row("crashed process of " + LINE, "detection");
        for (int rank : List.of(2, 8, 17, 26, 32)) {
            row(rank, detection(network(LINE, false), rank));
        }
        row("slow processes in each intersection", "detection");
        for (int slow = 0; slow <= 2; slow++) {
            var sim = network(LINE, false);
            for (int rank = 3; rank < LINE - 2; rank++) {
                for (ProcessId to : rank % 3 < slow ? sim.ids() : List.<ProcessId>of()) {
                    sim.setLink(sim.ids().get(rank), to, Link.delayed(UNIT.multipliedBy(3)));
                }
            }
            row(slow, detection(sim, 2));
        }
        row("mistake", "last withdrawn after");
        row("17 frozen for 15", mistake(sim -> sim.pause(sim.ids().get(17), UNIT.multipliedBy(15))));
        row("1 moved to the last range", mistake(sim -> link(sim, false, rank -> rank == 1 ? LINE - 1 : rank)));
    }

    private static long detection(Simulation<PresenceDetector> sim, int rank) {
        sim.runTo(START);
        sim.crash(sim.ids().get(rank));
        sim.runFor(UNIT.multipliedBy(50L + 3L * sim.ids().size()));
        List<Duration> times = Measures.detectionTimes(sim.trace());
        checkState(times.size() == sim.live().size(), "only %s processes detected the crash", times.size());
        return Collections.max(times).dividedBy(UNIT);
    }

    private static long mistake(Consumer<Simulation<PresenceDetector>> cause) {
        var sim = network(LINE, false);
        sim.runTo(START);
        cause.accept(sim);
        sim.runFor(UNIT.multipliedBy(500));
        return Collections.max(
                        Measures.mistakes(sim.trace()).stream().map(Span::to).toList())
                .minus(START)
                .dividedBy(UNIT);
    }

    private static Simulation<PresenceDetector> network(int size, boolean star) {
        var sim = Simulation.builder()
                .processes(size)
                .links(Link.delayed(UNIT))
                .topology((from, to) -> false)
                .recording()
                .start(node -> MobileDetectors.queryResponse(
                        node, 5, 1, MobileOptions.defaults().withPeriod(UNIT.multipliedBy(PAUSE_UNITS))));
        link(sim, star, rank -> rank);
        return sim;
    }

    private static void link(Simulation<?> sim, boolean star, IntUnaryOperator place) {
        Members members = Members.of(sim.ids());
        sim.setTopology((from, to) -> {
            int one = place.applyAsInt(members.rank(from));
            int other = place.applyAsInt(members.rank(to));
            int low = Math.min(one, other);
            int high = Math.max(one, other);
            return star ? low < 2 || (low - 2) / 3 == (high - 2) / 3 : high <= low / 3 * 3 + 4;
        });
    }
}

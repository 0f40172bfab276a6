package org.fdkit.bench;

import static java.time.Duration.ofHours;
import static java.time.Duration.ofMinutes;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.function.Function;
import org.fdkit.Node;
import org.fdkit.detectors.Detectors;
import org.fdkit.detectors.Quorums;
import org.fdkit.reductions.Reductions;
import org.fdkit.testkit.Simulation;

/** Times whole simulations on one thread: the first run, which at first is in a cold JVM, and the last five of many. */
public final class SimulatorBenchmark {
    private static final int MEASURED_RUNS = 5;

    /** On one core the JIT compiler takes turns with the runs, and on a slow machine it is still at work after 6 s. */
    private static final long LEAST_NANOS = 20_000_000_000L;

    private SimulatorBenchmark() {}

    /** Prints a line for each cluster. */
    public static void main(String[] args) {
        measure("detector, leader and quorum", 5, ofHours(1), node -> {
            Quorums.majority(node);
            return Reductions.leader(node, Detectors.standard(node));
        });
        measure("detector", 5, ofHours(1), Detectors::standard);
        measure("detector", 100, ofMinutes(10), Detectors::standard);
    }

    private static void measure(String name, int nodes, Duration length, Function<Node, ?> setup) {
        List<Double> seconds = new ArrayList<>();
        long events = 0;
        long begun = System.nanoTime();
        while (seconds.size() < 2 * MEASURED_RUNS || System.nanoTime() - begun < LEAST_NANOS) {
            long start = System.nanoTime();
            Simulation<?> simulation = Simulation.builder().processes(nodes).start(setup);
            simulation.runFor(length);
            seconds.add((System.nanoTime() - start) / 1e9);
            events = simulation.events();
        }
        double first = seconds.get(0);
        double median = seconds.stream()
                .skip(seconds.size() - MEASURED_RUNS)
                .sorted()
                .toList()
                .get(MEASURED_RUNS / 2);
        System.out.printf(
                Locale.ROOT,
                "%s, %d nodes, %d s: %,d events; first run %.3f s, median %.3f s, %,.0f events a second%n",
                name,
                nodes,
                length.toSeconds(),
                events,
                first,
                median,
                events / median);
    }
}

package org.fdkit.bench.mobile;

import static java.time.Duration.ofMillis;
import static java.time.Duration.ofSeconds;
import static java.util.Objects.requireNonNull;
import static org.fdkit.bench.mobile.Experiments.row;

import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.atomic.AtomicInteger;
import org.fdkit.ProcessId;
import org.fdkit.agreement.Checkpointing;
import org.fdkit.detectors.MobileDetectors;
import org.fdkit.detectors.MobileOptions;
import org.fdkit.output.RecoveryLine;
import org.fdkit.problem.Checkpoints;
import org.fdkit.testkit.Link;
import org.fdkit.testkit.Simulation;
import org.fdkit.testkit.check.Trace;
import org.fdkit.testkit.mobile.Chatter;
import org.fdkit.testkit.mobile.RecoveryLines;
import org.fdkit.testkit.mobile.RecoveryLines.Taken;
import org.fdkit.testkit.mobile.Terrain;

/**
 * Benkaouha 2016, with {@code two-paca}: the detectors' square for 305 s, which has room for 15 lines. Each process writes
 * to a neighbour once a second, and some are away for 30 s in every 100.
 */
final class CheckpointExperiments {
    private static final int SECONDS = 305;

    private CheckpointExperiments() {}

    static void run() {
        row(
                "processes",
                "away",
                "connected %",
                "lines committed",
                "median ms to commit",
                "datagrams per process and second");
        for (int size : List.of(5, 20, 50)) {
            for (int away : List.of(0, size / 5, size / 2)) {
                measure(size, away);
            }
        }
    }

    private static void measure(int size, int away) {
        MobileOptions probes = MobileOptions.defaults().withMaxTimeout(ofSeconds(3));
        var sim = Simulation.builder()
                .processes(size)
                .topology((from, to) -> false)
                .links(Link.delayed(ofMillis(1), ofMillis(10)))
                .recording()
                .startEach(process -> Checkpointing.coordinated(
                        process.node(),
                        MobileDetectors.neighbours(process.node(), probes),
                        process.store(),
                        new Chatter(process)));
        DetectorExperiments.waypoints(5).applyTo(sim);
        List<ProcessId> roamers = sim.ids().subList(0, away);
        AtomicInteger secondsConnected = new AtomicInteger();
        sim.every(ofSeconds(1), () -> {
            Terrain terrain = Terrain.of(sim);
            secondsConnected.addAndGet(terrain.hopsFrom(sim.ids().get(0)).size() == size ? 1 : 0);
            long second = sim.now().toSeconds() % 100;
            roamers.stream()
                    .map(sim::get)
                    .forEach(second >= 50 && second < 80 ? Checkpoints::disconnect : Checkpoints::reconnect);
            sim.ids()
                    .forEach(id -> terrain.neighbours(id).stream()
                            .limit(1)
                            .forEach(to -> sim.get(id).submit(Chatter.writeTo(to))));
        });
        sim.runTo(ofSeconds(SECONDS));

        Trace trace = sim.trace();
        RecoveryLines.consistent().check(trace).orThrow();
        Map<Long, Duration> begun = new HashMap<>();
        trace.events(Taken.class).stream()
                .filter(event -> !roamers.contains(event.process()))
                .forEach(event -> begun.putIfAbsent(event.value().firstLine(), event.time()));
        Map<Long, Duration> latencies = new TreeMap<>();
        trace.answers(RecoveryLine.class).stream()
                .filter(span -> span.value().line() > 0)
                .forEach(span -> latencies.putIfAbsent(
                        span.value().line(),
                        span.from().minus(requireNonNull(begun.get(span.value().line())))));
        row(
                size,
                away,
                100 * secondsConnected.get() / SECONDS,
                latencies.size(),
                Experiments.medianMillis(List.copyOf(latencies.values())),
                trace.sent().datagrams() / (double) (size * SECONDS));
    }
}

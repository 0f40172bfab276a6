package org.fdkit.detectors.standard;

import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Set;
import org.fdkit.ProcessId;
import org.fdkit.SuspicionChange;
import org.fdkit.detectors.Detectors;
import org.fdkit.detectors.StandardDetector;
import org.fdkit.testkit.Simulation;
import org.fdkit.testkit.SimulationBuilder;
import org.fdkit.testkit.check.Traffic;

/** A simulated group that runs the standard detector, and all that its listeners were told. */
final class Watched {

    record Told(Duration at, ProcessId observer, SuspicionChange change) {}

    final List<Told> told = new ArrayList<>();
    final Simulation<StandardDetector> sim;

    Watched(SimulationBuilder builder, Duration detectWithin) {
        sim = builder.startEach(process -> {
            StandardDetector detector = Detectors.standard(process.node(), detectWithin);
            detector.addListener(change -> told.add(new Told(process.now(), process.id(), change)));
            return detector;
        });
    }

    /** Returns a group set to one second, in which everyone has heard of everyone. */
    static Watched settled(SimulationBuilder builder) {
        Watched group = new Watched(builder, ofSeconds(1));
        group.sim.runFor(ofSeconds(6).plusMillis(group.sim.random().nextInt(1_000)));
        return group;
    }

    static Watched settled(int size, long seed) {
        return settled(Simulation.builder().seed(seed).processes(size));
    }

    List<Told> suspicions() {
        return told.stream().filter(event -> event.change().suspected()).toList();
    }

    List<String> toldTo(ProcessId observer, ProcessId about) {
        return told.stream()
                .filter(event -> event.observer().equals(observer)
                        && event.change().peer().equals(about))
                .map(event -> (event.change().suspected() ? "suspect " : "trust ")
                        + event.change().cause())
                .toList();
    }

    /** Crashes the victims and returns the time of the last suspicion, once every survivor suspects exactly them. */
    Duration crashAndMeasure(Collection<ProcessId> victims, Duration wait) {
        Duration start = sim.now();
        told.clear();
        victims.forEach(sim::crash);
        sim.runFor(wait);
        for (ProcessId survivor : sim.live()) {
            assertThat(sim.suspectedBy(survivor).equals(Set.copyOf(victims)))
                    .as("%s suspects exactly the victims, seed %s", survivor, sim.seed())
                    .isTrue();
        }
        assertThat(told)
                .as("seed %s", sim.seed())
                .allMatch(event -> event.change().suspected());
        return told.get(told.size() - 1).at().minus(start);
    }

    /** Returns the bytes per node and second, with the 28 that IPv4 and UDP add to each datagram. */
    double bytesPerNodeSecond(Duration window) {
        Traffic before = sim.sent();
        sim.runFor(window);
        Traffic after = sim.sent();
        long bytes = after.bytes() - before.bytes() + 28 * (after.datagrams() - before.datagrams());
        return (double) bytes / sim.live().size() / window.toSeconds();
    }

    /** Stalls the slow members over and over, and returns the suspicions that healthy members raised of each other. */
    List<Told> suspicionsAmongHealthy(Set<ProcessId> slow, Duration stall, Duration run, Duration length) {
        Duration end = sim.now().plus(length);
        while (sim.now().compareTo(end) < 0) {
            slow.forEach(id -> sim.pause(id, stall));
            sim.runFor(stall.plus(run));
        }
        return suspicions().stream()
                .filter(event -> !slow.contains(event.change().peer()))
                .toList();
    }

    void assertNobodyIsSuspected() {
        for (ProcessId id : sim.live()) {
            assertThat(sim.suspectedBy(id))
                    .as("suspects of %s, seed %s", id, sim.seed())
                    .isEmpty();
        }
    }
}

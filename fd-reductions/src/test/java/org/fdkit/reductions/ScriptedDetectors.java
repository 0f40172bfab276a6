package org.fdkit.reductions;

import static java.time.Duration.ofMillis;

import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import org.fdkit.Guarantee;
import org.fdkit.Node;
import org.fdkit.ProcessId;
import org.fdkit.testkit.FakeFailureDetector;
import org.fdkit.testkit.Simulation;

/** A detector for each process, which a test sets by hand. */
final class ScriptedDetectors {
    private final Map<ProcessId, FakeFailureDetector> detectors = new HashMap<>();
    private final Guarantee guarantee;

    ScriptedDetectors(Guarantee guarantee) {
        this.guarantee = guarantee;
    }

    FakeFailureDetector at(ProcessId id) {
        return detectors.computeIfAbsent(id, key -> new FakeFailureDetector(guarantee));
    }

    FakeFailureDetector at(Node node) {
        return at(node.id());
    }

    /** Has everyone suspect random peers for a while, sparing these, and then nobody. */
    void lieFor(Simulation<?> sim, Duration time, ProcessId... spared) {
        Simulation.Hook lies = sim.every(
                ofMillis(300),
                () -> sim.ids()
                        .forEach(id -> at(id).set(sim.ids().stream()
                                .filter(peer -> !peer.equals(id)
                                        && !List.of(spared).contains(peer)
                                        && sim.random().nextBoolean())
                                .collect(Collectors.toSet()))));
        sim.runFor(time);
        lies.remove();
        sim.ids().forEach(id -> at(id).set(Set.of()));
    }
}

package org.fdkit.detectors;

import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Collectors;
import org.fdkit.Node;
import org.fdkit.ProcessId;
import org.fdkit.testkit.Simulation;
import org.fdkit.testkit.SimulationBuilder;

/** Simulated groups of processes named a, b, c and so on. */
public final class Groups {
    public static final ProcessId A = ProcessId.of("a");
    public static final ProcessId B = ProcessId.of("b");
    public static final ProcessId C = ProcessId.of("c");
    public static final ProcessId D = ProcessId.of("d");
    public static final ProcessId E = ProcessId.of("e");
    public static final ProcessId F = ProcessId.of("f");

    private Groups() {}

    /** Returns the process of each letter, in order. */
    public static Set<ProcessId> ids(String letters) {
        return letters.chars()
                .mapToObj(letter -> ProcessId.of(Character.toString(letter)))
                .collect(Collectors.toCollection(TreeSet::new));
    }

    /** Returns a fixed group whose run is recorded. */
    public static SimulationBuilder group(int size) {
        return Simulation.builder().processes(size).recording();
    }

    /** Returns node a, on which nothing is attached. */
    public static Node nodeAmong(int size) {
        return group(size).start(node -> node).node(A);
    }
}

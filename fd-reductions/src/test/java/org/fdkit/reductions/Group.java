package org.fdkit.reductions;

import org.fdkit.Guarantee;
import org.fdkit.Node;
import org.fdkit.ProcessId;
import org.fdkit.testkit.Link;
import org.fdkit.testkit.Simulation;
import org.fdkit.testkit.SimulationBuilder;
import org.fdkit.testkit.check.Checkers;
import org.fdkit.testkit.check.Verdict;

/** Simulated groups of processes named a, b, c and so on, and ways to judge their runs. */
public final class Group {
    public static final ProcessId A = ProcessId.of("a");
    public static final ProcessId B = ProcessId.of("b");
    public static final ProcessId C = ProcessId.of("c");
    public static final ProcessId D = ProcessId.of("d");
    public static final ProcessId E = ProcessId.of("e");

    private Group() {}

    public static SimulationBuilder of(int size) {
        return Simulation.builder().processes(size).recording();
    }

    /** Returns a node on which nothing is attached. */
    public static Node nodeAmong(int size) {
        return of(size).start(node -> node).node(Simulation.ids(size).get(0));
    }

    static Link lossy() {
        return Link.lan().withLoss(0.3);
    }

    static Verdict.Kind verdict(Simulation<?> sim, Guarantee guarantee) {
        return Checkers.of(guarantee).check(sim.trace()).kind();
    }

    static void check(Simulation<?> sim, Guarantee guarantee) {
        Checkers.of(guarantee).check(sim.trace()).orThrow();
    }
}

package com.example;

import static java.time.Duration.ofSeconds;
import static org.junit.jupiter.api.Assertions.assertTrue;

import org.fdkit.Node;
import org.fdkit.ProcessId;
import org.fdkit.agreement.Leases;
import org.fdkit.detectors.Detectors;
import org.fdkit.problem.Lease;
import org.fdkit.reductions.Reductions;
import org.fdkit.testkit.Simulation;
import org.junit.jupiter.api.Test;

/** Runs on the module path, where the testkit and the lease need what other modules export only to them. */
class LeaseTest {
    private static final ProcessId A = ProcessId.of("a");
    private static final ProcessId B = ProcessId.of("b");

    @Test
    void theLeaseMovesWhenItsHolderCrashes() {
        Simulation<Lease> sim = Simulation.builder().processes(3).startEach(process -> {
            Node node = process.node();
            return Leases.leader(node, Reductions.leader(node, Detectors.standard(node)), process.store());
        });
        sim.runUntil(sim.get(A)::isHeld, ofSeconds(30));
        long first = sim.get(A).token().orElseThrow();

        sim.crash(A);
        sim.runUntil(sim.get(B)::isHeld, ofSeconds(30));

        assertTrue(sim.get(B).token().orElseThrow() > first);
        assertTrue(Simulation.class.getModule().isNamed());
    }
}

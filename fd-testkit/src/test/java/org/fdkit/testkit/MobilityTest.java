package org.fdkit.testkit;

import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.BooleanSupplier;
import org.fdkit.Node;
import org.fdkit.ProcessId;
import org.fdkit.testkit.Motion.Position;
import org.junit.jupiter.api.Test;

class MobilityTest {
    private static final ProcessId A = ProcessId.of("a");
    private static final ProcessId B = ProcessId.of("b");

    private final Simulation<Node> sim = Simulation.builder().processes(8).start(node -> node);

    @Test
    void waypointsKeepToTheSquareTheSpeedsAndTheRange() {
        Motion motion = Mobility.randomWaypoint(200).withRange(80).applyTo(sim);
        List<Double> steps = new ArrayList<>();
        Set<Boolean> linked = new HashSet<>();
        for (int second = 0; second < 500; second++) {
            Position before = motion.positionOf(A);
            sim.runFor(ofSeconds(1));
            Position after = motion.positionOf(A);
            steps.add(before.distanceTo(after));
            linked.add(sim.isLinked(A, B));
            assertThat(List.of(after.x(), after.y())).allMatch(metres -> metres >= 0 && metres <= 200);
            assertThat(sim.isLinked(A, B)).isEqualTo(after.distanceTo(motion.positionOf(B)) <= 80);
        }

        assertThat(steps).contains(0.0).anyMatch(step -> step > 10).allMatch(step -> step <= 15);
        assertThat(linked).hasSize(2);
    }

    @Test
    void allGatherAgainAtThePointOfInterest() {
        Motion motion = Mobility.pointOfInterest(900, 8).applyTo(sim);
        Position middle = new Position(450, 450);
        BooleanSupplier gathered =
                () -> sim.ids().stream().allMatch(id -> motion.positionOf(id).distanceTo(middle) < 16.001);
        assertThat(sim.ids())
                .extracting(id -> Math.round(motion.positionOf(id).distanceTo(middle)))
                .containsExactly(0L, 8L, 8L, 8L, 8L, 8L, 8L, 16L);

        for (int round = 0; round < 2; round++) {
            sim.runFor(ofSeconds(20));
            assertThat(gathered.getAsBoolean()).isFalse();
            sim.runUntil(gathered, ofSeconds(300));
        }
    }

    @Test
    void stoppingFreezesEveryone() {
        Motion motion = Mobility.randomWaypoint(900).applyTo(sim);
        sim.runFor(ofSeconds(5));
        Position there = motion.positionOf(A);
        motion.stop();
        sim.runFor(ofSeconds(500));

        assertThat(motion.positionOf(A)).isEqualTo(there);
    }

    @Test
    void refusesSpeedsThatNeverArrive() {
        assertThatThrownBy(() -> Mobility.randomWaypoint(900).withSpeeds(0, 5))
                .hasMessageContaining("least speed (0.0)");
        assertThatThrownBy(() -> Mobility.randomWaypoint(Double.NaN)).hasMessageContaining("side (NaN)");
    }
}

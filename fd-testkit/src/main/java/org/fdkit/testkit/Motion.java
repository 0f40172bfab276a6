package org.fdkit.testkit;

import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import org.fdkit.ProcessId;
import org.fdkit.testkit.internal.Draws;

/** A {@link Mobility} model at work in one simulation. Movement costs no events on the way. */
public final class Motion {
    private static final double NANOS_PER_SECOND = 1e9;
    private static final int PLACES_IN_FIRST_CIRCLE = 6;

    /** Where a process is, from a corner of the square. */
    record Position(double x, double y) {
        double distanceTo(Position other) {
            return StrictMath.sqrt((x - other.x) * (x - other.x) + (y - other.y) * (y - other.y));
        }
    }

    private record Leg(Position from, Position to, long start, long length) {
        Position at(long now) {
            double part = now - start >= length ? 1 : (now - start) / (double) length;
            return new Position(from.x() + part * (to.x() - from.x()), from.y() + part * (to.y() - from.y()));
        }
    }

    private final Mobility model;
    private final Simulation<?> simulation;
    private final Random random;
    private final Map<ProcessId, Leg> legs = new LinkedHashMap<>();
    private long stoppedAt = Long.MAX_VALUE;
    private int travelling;

    Motion(Mobility model, Simulation<?> simulation) {
        this.model = model;
        this.simulation = simulation;
        random = Draws.stream(simulation.seed(), "mobility");
        for (ProcessId id : simulation.ids()) {
            Position start = model.spacing.isPresent() ? placeInCircles(legs.size()) : anywhere();
            legs.put(id, new Leg(start, start, 0, 0));
        }
        simulation.setTopology((from, to) -> legs.containsKey(from)
                && legs.containsKey(to)
                && positionOf(from).distanceTo(positionOf(to)) <= model.range());
        if (model.spacing.isPresent()) {
            disperseAfterPause();
        } else {
            List.copyOf(legs.keySet()).forEach(this::wander);
        }
    }

    Position positionOf(ProcessId process) {
        Leg leg = legs.get(process);
        if (leg == null) {
            throw new IllegalArgumentException(process + " was not in the simulation when it was set moving");
        }
        return leg.at(Math.min(stoppedAt, simulation.now().toNanos()));
    }

    /** Stops every process where it is, for good. */
    public void stop() {
        stoppedAt = Math.min(stoppedAt, simulation.now().toNanos());
    }

    private void wander(ProcessId id) {
        travel(id, anywhere(), () -> simulation.after(model.pause(), () -> wander(id)));
    }

    private void disperseAfterPause() {
        travelling = legs.size();
        simulation.after(model.pause(), () -> List.copyOf(legs.keySet()).forEach(this::goAndReturn));
    }

    private void goAndReturn(ProcessId id) {
        Position home = positionOf(id);
        Runnable arrive = () -> {
            if (--travelling == 0) {
                disperseAfterPause();
            }
        };
        travel(id, anywhere(), () -> simulation.after(model.pause(), () -> travel(id, home, arrive)));
    }

    private void travel(ProcessId id, Position to, Runnable onArrival) {
        if (stoppedAt == Long.MAX_VALUE) {
            Position from = positionOf(id);
            double speed = model.minSpeed() + random.nextDouble() * (model.maxSpeed() - model.minSpeed());
            long length = Math.max(1, (long) (from.distanceTo(to) / speed * NANOS_PER_SECOND));
            legs.put(id, new Leg(from, to, simulation.now().toNanos(), length));
            simulation.after(Duration.ofNanos(length), onArrival);
        }
    }

    private Position anywhere() {
        return new Position(random.nextDouble() * model.side(), random.nextDouble() * model.side());
    }

    /** The first stands in the middle, and the n-th circle has room for 6n. */
    private Position placeInCircles(int index) {
        int circle = 0;
        int places = 1;
        int place = index;
        while (place >= places) {
            place -= places;
            places = PLACES_IN_FIRST_CIRCLE * ++circle;
        }
        double radius = circle * model.spacing.orElseThrow();
        double angle = 2 * Math.PI * place / places;
        return new Position(
                model.side() / 2 + radius * StrictMath.cos(angle), model.side() / 2 + radius * StrictMath.sin(angle));
    }
}

package org.fdkit.testkit;

import static com.google.common.base.Preconditions.checkArgument;
import static java.time.Duration.ofSeconds;

import java.time.Duration;
import java.util.List;
import java.util.OptionalDouble;
import org.fdkit.spi.Durations;
import org.jspecify.annotations.Nullable;

/**
 * Moves the processes of a {@link Simulation} about a square, and links those within radio range of each other. Lengths
 * are in metres. Immutable; a bad value is refused with an {@link IllegalArgumentException}.
 *
 * <pre>{@code
 * Mobility.randomWaypoint(900).withRange(90).withSpeeds(5, 15).applyTo(sim);
 * }</pre>
 */
public final class Mobility {
    private final double side;
    private final double range;
    private final double minSpeed;
    private final double maxSpeed;
    private final Duration pause;
    final OptionalDouble spacing;

    private Mobility(
            double side, double range, double minSpeed, double maxSpeed, Duration pause, OptionalDouble spacing) {
        this.side = positive("side", side);
        this.range = positive("range", range);
        this.minSpeed = positive("the least speed", minSpeed);
        this.maxSpeed = positive("the greatest speed", maxSpeed);
        this.pause = pause;
        this.spacing = spacing;
        checkArgument(minSpeed <= maxSpeed, "the least speed (%s) exceeds the greatest (%s)", minSpeed, maxSpeed);
        checkArgument(!pause.isNegative(), "the pause (%s) must not be negative", pause);
    }

    /**
     * Returns the model in which each process starts anywhere, goes straight to a random point, pauses, and goes on. The
     * defaults are a range of 100 m, speeds from 5 to 15 m/s and pauses of 10 s.
     */
    public static Mobility randomWaypoint(double side) {
        return new Mobility(side, 100, 5, 15, ofSeconds(10), OptionalDouble.empty());
    }

    /**
     * Returns the model in which the processes start in concentric circles, this far apart, about the middle. Each goes to
     * a random point, pauses and returns; when all are back they pause and start again. The defaults are as above.
     */
    public static Mobility pointOfInterest(double side, double spacing) {
        return new Mobility(side, 100, 5, 15, ofSeconds(10), OptionalDouble.of(positive("spacing", spacing)));
    }

    /** Returns this model with another radio range, which is a radius. */
    public Mobility withRange(double metres) {
        return new Mobility(side, metres, minSpeed, maxSpeed, pause, spacing);
    }

    /** Returns this model with the speed of each journey drawn evenly between these, in metres a second. */
    public Mobility withSpeeds(double min, double max) {
        return new Mobility(side, range, min, max, pause, spacing);
    }

    /** Returns this model with another pause. */
    public Mobility withPause(Duration duration) {
        return new Mobility(side, range, minSpeed, maxSpeed, duration, spacing);
    }

    /** Returns the side of the square. */
    public double side() {
        return side;
    }

    /** Returns the radio range. */
    public double range() {
        return range;
    }

    /** Returns the least speed. */
    public double minSpeed() {
        return minSpeed;
    }

    /** Returns the greatest speed. */
    public double maxSpeed() {
        return maxSpeed;
    }

    /** Returns how long a process rests at the end of a journey. */
    public Duration pause() {
        return pause;
    }

    /**
     * Sets the simulation's processes moving from now on, up or down, and replaces its topology. The paths depend on the
     * seed alone, so that algorithms can be compared on the same ones. A process that joins later is out of range.
     */
    public Motion applyTo(Simulation<?> simulation) {
        return new Motion(this, simulation);
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof Mobility that && settings().equals(that.settings());
    }

    @Override
    public int hashCode() {
        return settings().hashCode();
    }

    @Override
    public String toString() {
        return (spacing.isPresent() ? "point of interest, spacing " + spacing.getAsDouble() : "random waypoint")
                + ", side " + side + ", range " + range + ", speeds " + minSpeed + ".." + maxSpeed + ", pause "
                + Durations.format(pause);
    }

    private List<Object> settings() {
        return List.of(side, range, minSpeed, maxSpeed, pause, spacing);
    }

    private static double positive(String name, double value) {
        checkArgument(value > 0 && Double.isFinite(value), "%s (%s) must be positive and finite", name, value);
        return value;
    }
}

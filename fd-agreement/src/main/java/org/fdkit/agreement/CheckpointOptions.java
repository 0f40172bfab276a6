package org.fdkit.agreement;

import static com.google.common.base.Preconditions.checkArgument;

import java.time.Duration;
import java.util.Objects;
import org.fdkit.spi.Durations;
import org.jspecify.annotations.Nullable;

/** Settings for {@link Checkpointing}. Immutable. */
public final class CheckpointOptions {
    private static final CheckpointOptions DEFAULTS = new CheckpointOptions(Duration.ofSeconds(1), 20);

    private final Duration period;
    private final int periodsPerLine;

    private CheckpointOptions(Duration period, int periodsPerLine) {
        this.period = period;
        this.periodsPerLine = periodsPerLine;
    }

    /** Returns a period of one second, and a line every 20 periods. */
    public static CheckpointOptions defaults() {
        return DEFAULTS;
    }

    /**
     * Returns these options with the length of a period. Nodes may differ, and the fastest then sets the pace.
     *
     * @throws IllegalArgumentException unless it is positive
     */
    public CheckpointOptions withPeriod(Duration value) {
        return new CheckpointOptions(Durations.requirePositive("period", value), periodsPerLine);
    }

    /**
     * Returns these options with the number of periods between lines, on which all members must agree. Raising it saves
     * writes, and loses more work in a rollback.
     *
     * @throws IllegalArgumentException unless it is positive
     */
    public CheckpointOptions withPeriodsPerLine(int value) {
        checkArgument(value >= 1, "periodsPerLine (%s) must be at least 1", value);
        return new CheckpointOptions(period, value);
    }

    /** Returns the period. */
    public Duration period() {
        return period;
    }

    /** Returns the number of periods between lines. */
    public int periodsPerLine() {
        return periodsPerLine;
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof CheckpointOptions options
                && period.equals(options.period)
                && periodsPerLine == options.periodsPerLine;
    }

    @Override
    public int hashCode() {
        return Objects.hash(period, periodsPerLine);
    }

    @Override
    public String toString() {
        return "period=" + Durations.format(period) + " periodsPerLine=" + periodsPerLine;
    }
}

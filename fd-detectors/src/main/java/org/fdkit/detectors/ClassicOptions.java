package org.fdkit.detectors;

import static com.google.common.base.Preconditions.checkArgument;
import static java.util.Objects.requireNonNull;

import java.time.Duration;
import java.util.Objects;
import org.fdkit.spi.Durations;
import org.jspecify.annotations.Nullable;

/**
 * The timing of a detector of {@link ClassicDetectors}. Immutable.
 *
 * <p>What is not set follows the period. A bad value is refused with an {@link IllegalArgumentException}, and values that
 * do not fit together are refused when the detector starts.
 */
public final class ClassicOptions {
    private static final ClassicOptions DEFAULTS = new ClassicOptions(Duration.ofMillis(500), null, null);

    private final Duration period;
    private final @Nullable Timeouts timeouts;
    private final @Nullable Duration grace;

    private ClassicOptions(Duration period, @Nullable Timeouts timeouts, @Nullable Duration grace) {
        this.period = period;
        this.timeouts = timeouts;
        this.grace = grace;
    }

    /** Returns a period of 500 ms, and all else to match. */
    public static ClassicOptions defaults() {
        return DEFAULTS;
    }

    /**
     * Sets the time between heartbeats, or the pause between rounds of queries; an unanswered query is repeated five times
     * a period. Raising it saves traffic and slows detection.
     */
    public ClassicOptions withPeriod(Duration value) {
        return new ClassicOptions(Durations.requirePositive("period", value), timeouts, grace);
    }

    /**
     * Sets the silence tolerated, which must exceed the period. By default it starts at three periods, so that one lost
     * heartbeat is no mistake, and grows by one after each mistake. {@code queryResponse} has no use for it.
     */
    public ClassicOptions withTimeouts(Timeouts value) {
        return new ClassicOptions(period, requireNonNull(value, "timeouts"), grace);
    }

    /**
     * Sets how long a round of {@code queryResponse} or {@code hybrid} stays open after n - f responses. The default, seven
     * tenths of a period, is enough for three retries. Zero is the published algorithm, which on a real network keeps
     * suspecting the slowest.
     */
    public ClassicOptions withGrace(Duration value) {
        checkArgument(!requireNonNull(value, "grace").isNegative(), "grace (%s) must not be negative", value);
        return new ClassicOptions(period, timeouts, value);
    }

    /** Returns the time between heartbeats or rounds. */
    public Duration period() {
        return period;
    }

    /** Returns the silence tolerated. */
    public Timeouts timeouts() {
        return timeouts != null ? timeouts : Timeouts.additive(Duration.ofNanos(3 * Durations.nanos(period)), period);
    }

    /** Returns how long a round stays open after n - f responses. */
    public Duration grace() {
        return grace != null ? grace : period.dividedBy(10).multipliedBy(7);
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof ClassicOptions that
                && period.equals(that.period)
                && timeouts().equals(that.timeouts())
                && grace().equals(that.grace());
    }

    @Override
    public int hashCode() {
        return Objects.hash(period, timeouts(), grace());
    }

    @Override
    public String toString() {
        return "period=" + Durations.format(period) + " timeouts=(" + timeouts() + ") grace="
                + Durations.format(grace());
    }
}

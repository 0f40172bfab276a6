package org.fdkit.detectors;

import static com.google.common.base.Preconditions.checkArgument;
import static java.util.Objects.requireNonNull;

import java.time.Duration;
import java.util.Objects;
import java.util.Optional;
import org.fdkit.detectors.accrual.Policy;
import org.fdkit.spi.Durations;
import org.fdkit.spi.Text;
import org.jspecify.annotations.Nullable;

/**
 * A plain timeout, fixed or growing after each mistake, for {@link ClassicOptions} or a {@link HeartbeatMonitor}.
 * Immutable. A bad value is refused with an {@link IllegalArgumentException}.
 */
public final class Timeouts extends TimeoutPolicy {
    /** What a mistake does to the timeout. Later releases may add rules. */
    public enum Growth {
        /** Nothing. */
        FIXED,
        /** It adds the increment. */
        ADDITIVE,
        /** It sets the timeout to twice the silence that caused it. */
        DOUBLING
    }

    private final Growth growth;
    private final Duration initial;
    private final Duration increment;
    private final @Nullable Duration maxTimeout;

    private Timeouts(Growth growth, Duration initial, Duration increment, @Nullable Duration maxTimeout) {
        this.growth = growth;
        this.initial = Durations.requirePositive("timeout", initial);
        this.increment = increment;
        this.maxTimeout = maxTimeout;
    }

    /** Suspects a peer after this much silence. ◇P only if the gaps between heartbeats eventually stay below it. */
    public static Timeouts fixed(Duration timeout) {
        return new Timeouts(Growth.FIXED, timeout, Duration.ZERO, null);
    }

    /** Waits one increment longer for a peer after each mistake about it. ◇P if the gaps have any bound. */
    public static Timeouts additive(Duration initial, Duration increment) {
        return new Timeouts(Growth.ADDITIVE, initial, Durations.requirePositive("increment", increment), null);
    }

    /**
     * Waits twice as long as the silence that caused the latest mistake. ◇P if the gaps have any bound. Timeouts never
     * shrink, so without a maximum an outage of one hour leaves a detection time of two.
     */
    public static Timeouts doubling(Duration initial) {
        return new Timeouts(Growth.DOUBLING, initial, Duration.ZERO, null);
    }

    /** Stops the timeout from growing past this. It is then ◇P only if the gaps eventually stay below the limit. */
    public Timeouts withMaxTimeout(Duration value) {
        checkArgument(
                requireNonNull(value, "maxTimeout").compareTo(initial) >= 0,
                "the maximum timeout (%s) must be at least the initial one (%s)",
                Durations.format(value),
                Durations.format(initial));
        return new Timeouts(growth, initial, increment, value);
    }

    /** Returns what a mistake does to the timeout. */
    public Growth growth() {
        return growth;
    }

    /** Returns the timeout before any mistake. */
    public Duration initial() {
        return initial;
    }

    /** Returns what each mistake adds; zero unless growth is additive. */
    public Duration increment() {
        return increment;
    }

    /** Returns the most that the timeout grows to, if that was limited. */
    public Optional<Duration> maxTimeout() {
        return Optional.ofNullable(maxTimeout);
    }

    @Override
    Policy prepare() {
        return Policy.of(this);
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof Timeouts that
                && growth == that.growth
                && initial.equals(that.initial)
                && increment.equals(that.increment)
                && Objects.equals(maxTimeout, that.maxTimeout);
    }

    @Override
    public int hashCode() {
        return Objects.hash(growth, initial, increment, maxTimeout);
    }

    @Override
    public String toString() {
        return Text.words(growth) + " " + Durations.format(initial)
                + (increment.isZero() ? "" : " increment=" + Durations.format(increment))
                + (maxTimeout == null ? "" : " maxTimeout=" + Durations.format(maxTimeout));
    }
}

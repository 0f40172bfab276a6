package org.fdkit.detectors;

import static com.google.common.base.Preconditions.checkArgument;

import com.google.common.math.LongMath;
import java.time.Duration;
import java.util.Objects;
import org.fdkit.spi.Durations;
import org.jspecify.annotations.Nullable;

/**
 * Hard bounds that a caller vouches for, in exchange for a perpetual guarantee. No library can check them, and an
 * ordinary network or JVM does not keep them: if they fail, safety is lost. Immutable.
 */
public final class TimingBounds {
    private final Duration delay;
    private final Duration startup;
    private final int losses;

    private TimingBounds(Duration delay, Duration startup, int losses) {
        this.delay = delay;
        this.startup = startup;
        this.losses = losses;
    }

    /**
     * Returns the bounds of a network that loses nothing.
     *
     * @param delay the longest time from when a message is due until it is handled, pauses at both ends included
     * @param startup the longest time from one member's start until every other has started and the two have made
     *     contact, which takes two round trips
     * @throws IllegalArgumentException if either is not positive
     */
    public static TimingBounds of(Duration delay, Duration startup) {
        return new TimingBounds(
                Durations.requirePositive("delay", delay), Durations.requirePositive("startup", startup), 0);
    }

    /**
     * Returns these bounds on links that lose at most this many messages in a row.
     *
     * @throws IllegalArgumentException if it is negative
     */
    public TimingBounds withLosses(int inARow) {
        checkArgument(inARow >= 0, "losses in a row (%s) must not be negative", inARow);
        return new TimingBounds(delay, startup, inARow);
    }

    /** Returns the bound on delay. */
    public Duration delay() {
        return delay;
    }

    /** Returns the bound on start-up. */
    public Duration startup() {
        return startup;
    }

    /** Returns the bound on losses in a row. */
    public int losses() {
        return losses;
    }

    /** Returns a silence that no live process which sends once a period can keep, with a tenth added for clock drift. */
    public Duration longestSilence(Duration period) {
        Durations.requirePositive("period", period);
        long nanos = LongMath.saturatedAdd(
                LongMath.saturatedMultiply(Durations.nanos(period), losses + 1L), Durations.nanos(delay));
        return Duration.ofNanos(nanos).plusNanos(nanos / 10 + 1);
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof TimingBounds that
                && delay.equals(that.delay)
                && startup.equals(that.startup)
                && losses == that.losses;
    }

    @Override
    public int hashCode() {
        return Objects.hash(delay, startup, losses);
    }

    /** Returns the bounds as an assumption, in words. */
    @Override
    public String toString() {
        return "members make contact within " + Durations.format(startup) + " and never restart, messages take at most "
                + Durations.format(delay) + ", and " + (losses == 0 ? "none is" : "at most " + losses + " in a row are")
                + " lost";
    }
}

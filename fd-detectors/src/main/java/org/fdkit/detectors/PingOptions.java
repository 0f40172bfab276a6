package org.fdkit.detectors;

import static com.google.common.base.Preconditions.checkArgument;

import java.time.Duration;
import java.util.Objects;
import org.fdkit.spi.Durations;
import org.jspecify.annotations.Nullable;

/**
 * The settings of {@link ClassicDetectors#ping}. Immutable.
 *
 * <p>A bad value is refused with an {@link IllegalArgumentException}, and values that do not fit together are refused when
 * the detector starts.
 */
public final class PingOptions {
    private static final PingOptions DEFAULTS = new PingOptions(Duration.ofMillis(500), null, 1);

    private final Duration period;
    private final @Nullable Duration timeout;
    private final int misses;

    private PingOptions(Duration period, @Nullable Duration timeout, int misses) {
        this.period = period;
        this.timeout = timeout;
        this.misses = misses;
    }

    /** Returns a period of 500 ms, a timeout of four fifths of the period, and one miss. */
    public static PingOptions defaults() {
        return DEFAULTS;
    }

    /** Sets the time between pings. Raising it saves traffic and slows detection. */
    public PingOptions withPeriod(Duration value) {
        return new PingOptions(Durations.requirePositive("period", value), timeout, misses);
    }

    /** Sets the time for a reply, which must cover a round trip and be below the period. */
    public PingOptions withTimeout(Duration value) {
        return new PingOptions(period, Durations.requirePositive("timeout", value), misses);
    }

    /**
     * Sets how many pings in a row a peer must leave unanswered to be suspected. With one, every lost datagram is a
     * mistake; each further one adds a period to the detection time.
     */
    public PingOptions withMisses(int value) {
        checkArgument(value >= 1, "misses (%s) must be at least 1", value);
        return new PingOptions(period, timeout, value);
    }

    /** Returns the time between pings. */
    public Duration period() {
        return period;
    }

    /** Returns the time for a reply. */
    public Duration timeout() {
        return timeout != null ? timeout : period.minus(period.dividedBy(5));
    }

    /** Returns how many unanswered pings in a row make a suspicion. */
    public int misses() {
        return misses;
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof PingOptions that
                && period.equals(that.period)
                && timeout().equals(that.timeout())
                && misses == that.misses;
    }

    @Override
    public int hashCode() {
        return Objects.hash(period, timeout(), misses);
    }

    @Override
    public String toString() {
        return "period=" + Durations.format(period) + " timeout=" + Durations.format(timeout()) + " misses=" + misses;
    }
}

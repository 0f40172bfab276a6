package org.fdkit.detectors;

import java.time.Duration;
import java.util.Objects;
import org.fdkit.spi.Durations;
import org.jspecify.annotations.Nullable;

/**
 * The timing of {@link ClassicDetectors#longRequestMonitor}. Immutable.
 *
 * <p>A bad value is refused with an {@link IllegalArgumentException}, and values that do not fit together are refused when
 * the monitor starts.
 */
public final class RequestOptions {
    private static final RequestOptions DEFAULTS = new RequestOptions(Duration.ofMillis(500), null, null);

    private final Duration period;
    private final @Nullable Duration timeout;
    private final @Nullable Duration firstTimeout;

    private RequestOptions(Duration period, @Nullable Duration timeout, @Nullable Duration firstTimeout) {
        this.period = period;
        this.timeout = timeout;
        this.firstTimeout = firstTimeout;
    }

    /** Returns a period of 500 ms, a timeout of three periods, and a first timeout equal to the timeout. */
    public static RequestOptions defaults() {
        return DEFAULTS;
    }

    /** Sets the time between a server's signs of work. Raising it saves traffic and slows detection. */
    public RequestOptions withPeriod(Duration value) {
        return new RequestOptions(Durations.requirePositive("period", value), timeout, firstTimeout);
    }

    /** Sets the silence tolerated after a sign of work, which must exceed the period. Raising it hides more loss. */
    public RequestOptions withTimeout(Duration value) {
        return new RequestOptions(period, Durations.requirePositive("timeout", value), firstTimeout);
    }

    /** Sets the time for the first sign of work, which must cover a round trip and any queue at the server. */
    public RequestOptions withFirstTimeout(Duration value) {
        return new RequestOptions(period, timeout, Durations.requirePositive("firstTimeout", value));
    }

    /** Returns the time between signs of work. */
    public Duration period() {
        return period;
    }

    /** Returns the silence tolerated after a sign of work. */
    public Duration timeout() {
        return timeout != null ? timeout : Duration.ofNanos(3 * Durations.nanos(period));
    }

    /** Returns the time for the first sign of work. */
    public Duration firstTimeout() {
        return firstTimeout != null ? firstTimeout : timeout();
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof RequestOptions that
                && period.equals(that.period)
                && timeout().equals(that.timeout())
                && firstTimeout().equals(that.firstTimeout());
    }

    @Override
    public int hashCode() {
        return Objects.hash(period, timeout(), firstTimeout());
    }

    @Override
    public String toString() {
        return "period=" + Durations.format(period) + " timeout=" + Durations.format(timeout()) + " firstTimeout="
                + Durations.format(firstTimeout());
    }
}

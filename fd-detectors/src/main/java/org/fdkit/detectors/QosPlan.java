package org.fdkit.detectors;

import java.time.Duration;
import java.util.Locale;
import java.util.Objects;
import org.fdkit.spi.Durations;
import org.jspecify.annotations.Nullable;

/** What it takes to meet a {@link Qos} on one link. Immutable. */
public final class QosPlan {
    private final boolean attainable;
    private final Duration period;
    private final Duration margin;
    private final double loss;
    private final Duration jitter;

    QosPlan(boolean attainable, Duration period, Duration margin, double loss, Duration jitter) {
        this.attainable = attainable;
        this.period = period;
        this.margin = margin;
        this.loss = loss;
        this.jitter = jitter;
    }

    /** Tells whether the bounds on mistakes can be met. If not, the plan holds the shortest period allowed. */
    public boolean isAttainable() {
        return attainable;
    }

    /** Returns the time between heartbeats. */
    public Duration period() {
        return period;
    }

    /** Returns how long after its expected arrival a heartbeat is awaited. With the period, it makes the detection time. */
    public Duration margin() {
        return margin;
    }

    /** Returns the share of heartbeats that the plan takes to be lost. */
    public double loss() {
        return loss;
    }

    /** Returns the standard deviation of delay that the plan takes. */
    public Duration jitter() {
        return jitter;
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof QosPlan that
                && attainable == that.attainable
                && period.equals(that.period)
                && margin.equals(that.margin)
                && Double.compare(loss, that.loss) == 0
                && jitter.equals(that.jitter);
    }

    @Override
    public int hashCode() {
        return Objects.hash(attainable, period, margin, loss, jitter);
    }

    @Override
    public String toString() {
        return String.format(
                Locale.ROOT,
                "%s %.1f ms, with %.2f%% loss and %.1f ms of jitter",
                attainable ? "met by a period of" : "cannot be met even by a period of",
                period.toNanos() / 1e6,
                100 * loss,
                Durations.nanos(jitter) / 1e6);
    }
}

package org.fdkit.detectors;

import static com.google.common.base.Preconditions.checkArgument;
import static java.util.Objects.requireNonNull;

import java.time.Duration;
import java.util.Objects;
import java.util.Optional;
import org.fdkit.detectors.accrual.Policy;
import org.fdkit.detectors.accrual.QosPlanner;
import org.fdkit.spi.Durations;
import org.jspecify.annotations.Nullable;

/**
 * The quality of service wanted of a detector, in the terms of Chen, Toueg and Aguilera. Immutable. A bad value is
 * refused with an {@link IllegalArgumentException}.
 *
 * <p>The detection time is always kept to. The two bounds on mistakes are averages, and hold if heartbeats are sent as
 * often as the {@link QosPlan} says and are lost and delayed independently of one another. Outages break that premise.
 */
public final class Qos extends TimeoutPolicy {
    private static final int MOST_BEATS_PER_DETECTION = 1_000;

    private final Duration detectWithin;
    private final Duration mistakeRecurrence;
    private final Duration mistakeDuration;
    private final Duration period;
    private final Duration shortestPeriod;

    private Qos(Duration detectWithin, Duration recurrence, Duration duration, Duration period, Duration shortest) {
        this.detectWithin = detectWithin;
        this.mistakeRecurrence = recurrence;
        this.mistakeDuration = duration;
        this.period = period;
        this.shortestPeriod = shortest;
    }

    /**
     * Asks that a crash be suspected within this time plus the link's mean delay. By default a mistake may come once a
     * day and last as long as the detection time; the period starts at a tenth of it and may fall to a fiftieth.
     */
    public static Qos detectWithin(Duration detectWithin) {
        checkArgument(
                requireNonNull(detectWithin, "detectWithin").compareTo(Duration.ofMillis(1)) >= 0,
                "detection time (%s) must be at least 1ms",
                Durations.format(detectWithin));
        Duration time = Duration.ofNanos(Durations.nanos(detectWithin));
        return new Qos(time, Duration.ofDays(1), time, time.dividedBy(10), time.dividedBy(50));
    }

    /** Sets the least mean time between mistakes about one peer. Raising it costs more heartbeats. */
    public Qos withMistakeRecurrence(Duration value) {
        Durations.requirePositive("mistake recurrence", value);
        return new Qos(detectWithin, value, mistakeDuration, period, shortestPeriod);
    }

    /** Sets the greatest mean time that a mistake may last. Lowering it costs more heartbeats. */
    public Qos withMistakeDuration(Duration value) {
        Durations.requirePositive("mistake duration", value);
        return new Qos(detectWithin, mistakeRecurrence, value, period, shortestPeriod);
    }

    /** Sets the period at which a monitor's peers send, or at which a node starts until it has measured the link. */
    public Qos withPeriod(Duration value) {
        checkArgument(
                Durations.requirePositive("period", value).compareTo(detectWithin) < 0,
                "period (%s) must be below the detection time (%s), or live peers are suspected between heartbeats",
                Durations.format(value),
                Durations.format(detectWithin));
        return new Qos(detectWithin, mistakeRecurrence, mistakeDuration, value, shortestPeriod);
    }

    /** Sets the shortest period that a plan may ask for. Raising it bounds the load, and fewer links then qualify. */
    public Qos withShortestPeriod(Duration value) {
        checkArgument(
                requireNonNull(value, "shortest period").compareTo(detectWithin.dividedBy(MOST_BEATS_PER_DETECTION))
                                >= 0
                        && value.compareTo(detectWithin.dividedBy(2)) <= 0,
                "shortest period (%s) must be between a thousandth and half of the detection time (%s)",
                Durations.format(value),
                Durations.format(detectWithin));
        return new Qos(detectWithin, mistakeRecurrence, mistakeDuration, period, value);
    }

    /**
     * Works out the period and margin for a link, or that none will do.
     *
     * @param loss the share of heartbeats lost, from 0 to 1
     * @param jitter the standard deviation of their delay
     */
    public QosPlan plan(double loss, Duration jitter) {
        checkArgument(loss >= 0 && loss <= 1, "loss (%s) must be between 0 and 1", loss);
        checkArgument(
                !requireNonNull(jitter, "jitter").isNegative(),
                "jitter (%s) must not be negative",
                Durations.format(jitter));
        Optional<Duration> found = new QosPlanner(this, loss, jitter).longestPeriod();
        Duration chosen = found.orElse(shortestPeriod);
        return new QosPlan(found.isPresent(), chosen, detectWithin.minus(chosen), loss, jitter);
    }

    /** Returns the detection time: how soon a crash is suspected, not counting the link's mean delay. */
    public Duration detectWithin() {
        return detectWithin;
    }

    /** Returns the least mean time between mistakes. */
    public Duration mistakeRecurrence() {
        return mistakeRecurrence;
    }

    /** Returns the greatest mean duration of a mistake. */
    public Duration mistakeDuration() {
        return mistakeDuration;
    }

    /** Returns the period before any plan. */
    public Duration period() {
        return period;
    }

    /** Returns the shortest period that a plan may ask for. */
    public Duration shortestPeriod() {
        return shortestPeriod;
    }

    @Override
    Policy prepare() {
        return Policy.of(this);
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof Qos that
                && detectWithin.equals(that.detectWithin)
                && mistakeRecurrence.equals(that.mistakeRecurrence)
                && mistakeDuration.equals(that.mistakeDuration)
                && period.equals(that.period)
                && shortestPeriod.equals(that.shortestPeriod);
    }

    @Override
    public int hashCode() {
        return Objects.hash(detectWithin, mistakeRecurrence, mistakeDuration, period, shortestPeriod);
    }

    @Override
    public String toString() {
        return "detectWithin=" + Durations.format(detectWithin) + " mistakeRecurrence="
                + Durations.format(mistakeRecurrence) + " mistakeDuration=" + Durations.format(mistakeDuration)
                + " period=" + Durations.format(period) + " shortestPeriod=" + Durations.format(shortestPeriod);
    }
}

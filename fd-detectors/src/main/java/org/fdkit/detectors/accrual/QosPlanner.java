package org.fdkit.detectors.accrual;

import java.time.Duration;
import java.util.Optional;
import org.fdkit.detectors.Qos;

/**
 * Finds the longest heartbeat period that meets a quality of service, knowing only a link's loss and the variance of its
 * delay: Chen, Toueg and Aguilera's configuration procedure for unsynchronised clocks. Its bounds come from Cantelli's
 * inequality, so they hold for any distribution of delay.
 *
 * <p>Unlike theirs, the period is at most half the detection time, which leaves a margin that can be stated in advance.
 */
public final class QosPlanner {
    private static final double STEP = 0.99;

    private final Qos wanted;
    private final double detection;
    private final double loss;
    private final double variance;

    /** Plans for a link with this share of losses and this standard deviation of delay. */
    public QosPlanner(Qos wanted, double loss, Duration jitter) {
        this.wanted = wanted;
        this.detection = nanos(wanted.detectWithin());
        this.loss = loss;
        this.variance = nanos(jitter) * nanos(jitter);
    }

    /** Returns the period, or nothing if even the shortest allowed will not do. */
    public Optional<Duration> longestPeriod() {
        double timely = (1 - loss) * detection * detection / (variance + detection * detection);
        double shortest = nanos(wanted.shortestPeriod());
        double period = Math.min(timely * nanos(wanted.mistakeDuration()), detection / 2);
        if (period < shortest) {
            return Optional.empty();
        }
        // The recurrence time is not monotonic in the period, so scan down first and bisect only the last step.
        double tooLong = period;
        while (!isRareEnough(period)) {
            if (period <= shortest) {
                return Optional.empty();
            }
            tooLong = period;
            period = Math.max(shortest, period * STEP);
        }
        for (int i = 0; i < 12; i++) {
            double middle = (period + tooLong) / 2;
            if (isRareEnough(middle)) {
                period = middle;
            } else {
                tooLong = middle;
            }
        }
        return Optional.of(Duration.ofNanos((long) period));
    }

    /** A mistake needs every heartbeat sent within one detection time to be lost or too late. */
    private boolean isRareEnough(double period) {
        double target = nanos(wanted.mistakeRecurrence());
        double recurrence = period;
        for (int beat = 1; beat * period < detection && recurrence < target; beat++) {
            double slack = detection - beat * period;
            recurrence *= (variance + slack * slack) / (variance + loss * slack * slack);
        }
        return recurrence >= target;
    }

    private static double nanos(Duration duration) {
        return duration.toSeconds() * 1e9 + duration.toNanosPart();
    }
}

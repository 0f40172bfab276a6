package org.fdkit.testkit;

import static com.google.common.base.Preconditions.checkArgument;

import java.time.Duration;
import java.util.Random;
import org.fdkit.spi.Durations;

/** A distribution of one-way delays. */
@FunctionalInterface
public interface Delay {
    /** Draws a delay in nanoseconds, using no other source of randomness. */
    long drawNanos(Random random);

    /** Returns a constant delay, which keeps datagrams in order. */
    static Delay fixed(Duration delay) {
        return uniform(delay, delay);
    }

    /** Returns delays spread evenly between the bounds. */
    static Delay uniform(Duration min, Duration max) {
        checkArgument(!min.isNegative() && min.compareTo(max) <= 0, "delays need 0 <= min (%s) <= max (%s)", min, max);
        return new Delays.Uniform(Durations.nanos(min), Durations.nanos(max));
    }

    /** Returns exponentially distributed delays. */
    static Delay exponential(Duration mean) {
        return new Delays.Exponential(Durations.nanos(Durations.requirePositive("mean", mean)));
    }

    /** Returns delays with a long tail, whose logarithm has the standard deviation {@code sigma}. */
    static Delay logNormal(Duration median, double sigma) {
        checkArgument(sigma >= 0, "sigma (%s) must not be negative", sigma);
        return new Delays.LogNormal(Durations.nanos(Durations.requirePositive("median", median)), sigma);
    }
}

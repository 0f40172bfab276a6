package org.fdkit.testkit;

import java.time.Duration;
import java.util.Random;
import org.fdkit.spi.Durations;

/** The built-in distributions, as values, so that links can be compared and printed. Times are in nanoseconds. */
final class Delays {
    record Uniform(long min, long max) implements Delay {
        @Override
        public long drawNanos(Random random) {
            return min + (long) (random.nextDouble() * (max - min));
        }

        @Override
        public String toString() {
            return min == max ? format(min) : format(min) + ".." + format(max);
        }
    }

    record Exponential(long mean) implements Delay {
        @Override
        public long drawNanos(Random random) {
            return (long) (-mean * StrictMath.log(1 - random.nextDouble()));
        }

        @Override
        public String toString() {
            return "exponential(" + format(mean) + ")";
        }
    }

    record LogNormal(long median, double sigma) implements Delay {
        @Override
        public long drawNanos(Random random) {
            return (long) (median * StrictMath.exp(sigma * random.nextGaussian()));
        }

        @Override
        public String toString() {
            return "logNormal(" + format(median) + ", " + sigma + ")";
        }
    }

    private Delays() {}

    private static String format(long nanos) {
        return Durations.format(Duration.ofNanos(nanos));
    }
}

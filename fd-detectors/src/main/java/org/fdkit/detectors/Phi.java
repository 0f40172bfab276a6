package org.fdkit.detectors;

import static com.google.common.base.Preconditions.checkArgument;
import static java.util.Objects.requireNonNull;

import java.time.Duration;
import java.util.Objects;
import org.fdkit.detectors.accrual.Policy;
import org.fdkit.spi.Durations;
import org.fdkit.spi.Text;
import org.jspecify.annotations.Nullable;

/**
 * The settings of a phi accrual detector. Immutable. A bad value is refused with an {@link IllegalArgumentException}.
 *
 * <p>Phi is {@code -log10} of the chance that a live peer stays silent this long, under a model fitted to its recent
 * heartbeats. A threshold means very different things in the two models: with steady heartbeats a second apart, the
 * defaults suspect after 4.5 s ({@link #normal}) and 18.4 s ({@link #exponential}).
 */
public final class Phi extends TimeoutPolicy {
    /** The distribution fitted to the gaps between heartbeats. Later releases may add models. */
    public enum Model {
        /** Normal, in the logistic form that Akka, Pekko and Hazelcast use. */
        NORMAL,
        /** Exponential, as in Cassandra. */
        EXPONENTIAL
    }

    private static final int LARGEST_WINDOW = 1_000_000;

    private final Model model;
    private final double threshold;
    private final Duration period;
    private final int window;
    private final Duration minDeviation;
    private final Duration pause;

    private Phi(Model model, double threshold, Duration period, int window, Duration minDeviation, Duration pause) {
        this.model = model;
        this.threshold = threshold;
        this.period = period;
        this.window = window;
        this.minDeviation = minDeviation;
        this.pause = pause;
    }

    /**
     * Returns the normal model with Pekko Cluster's defaults: threshold 8, period 1 s, window 1,000, minimum deviation
     * 100 ms, acceptable pause 3 s. A gap that ended in suspicion is not learned.
     */
    public static Phi normal() {
        return new Phi(Model.NORMAL, 8, Duration.ofSeconds(1), 1_000, Duration.ofMillis(100), Duration.ofSeconds(3));
    }

    /**
     * Returns the exponential model with Cassandra's defaults: threshold 8 (its {@code phi_convict_threshold}), period 1
     * s, window 1,000. A gap of more than two periods is not learned.
     */
    public static Phi exponential() {
        return new Phi(Model.EXPONENTIAL, 8, Duration.ofSeconds(1), 1_000, Duration.ZERO, Duration.ZERO);
    }

    /** Sets the level at which a peer is suspected. Raising it gives fewer mistakes and slower detection. */
    public Phi withThreshold(double value) {
        checkArgument(value > 0 && value <= 1e6, "threshold (%s) must be above 0 and at most 1000000", value);
        return new Phi(model, value, period, window, minDeviation, pause);
    }

    /** Sets the time between heartbeats: a node sends at this rate, and it is the first estimate of each peer's. */
    public Phi withPeriod(Duration value) {
        return new Phi(model, threshold, Durations.requirePositive("period", value), window, minDeviation, pause);
    }

    /** Sets how many gaps are remembered. Raising it steadies the estimate, slows adaptation and costs 8 bytes each. */
    public Phi withWindow(int value) {
        checkArgument(value >= 2 && value <= LARGEST_WINDOW, "window (%s) must be 2 to %s", value, LARGEST_WINDOW);
        return new Phi(model, threshold, period, value, minDeviation, pause);
    }

    /** Sets a floor on the normal model's deviation. If it is too low, a steady peer is suspected at the first hiccup. */
    public Phi withMinDeviation(Duration value) {
        requireNormal("minimum deviation", value);
        return new Phi(model, threshold, period, window, Durations.requirePositive("minimum deviation", value), pause);
    }

    /** Sets what the normal model adds to the mean gap to ride out losses and pauses. It adds to detection time too. */
    public Phi withAcceptablePause(Duration value) {
        requireNormal("acceptable pause", value);
        checkArgument(!value.isNegative(), "acceptable pause (%s) must not be negative", Durations.format(value));
        return new Phi(model, threshold, period, window, minDeviation, value);
    }

    /** Returns the model. */
    public Model model() {
        return model;
    }

    /** Returns the level at which a peer is suspected. */
    public double threshold() {
        return threshold;
    }

    /** Returns the time between heartbeats. */
    public Duration period() {
        return period;
    }

    /** Returns how many gaps are remembered. */
    public int window() {
        return window;
    }

    /** Returns the floor on the deviation; zero in the exponential model. */
    public Duration minDeviation() {
        return minDeviation;
    }

    /** Returns what is added to the mean gap; zero in the exponential model. */
    public Duration acceptablePause() {
        return pause;
    }

    @Override
    Policy prepare() {
        return Policy.of(this);
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof Phi that
                && model == that.model
                && Double.compare(threshold, that.threshold) == 0
                && period.equals(that.period)
                && window == that.window
                && minDeviation.equals(that.minDeviation)
                && pause.equals(that.pause);
    }

    @Override
    public int hashCode() {
        return Objects.hash(model, threshold, period, window, minDeviation, pause);
    }

    @Override
    public String toString() {
        return Text.words(model) + " threshold=" + threshold + " period=" + Durations.format(period) + " window="
                + window
                + (model == Model.NORMAL
                        ? " minDeviation=" + Durations.format(minDeviation) + " acceptablePause="
                                + Durations.format(pause)
                        : "");
    }

    private void requireNormal(String option, Duration value) {
        requireNonNull(value, option);
        checkArgument(
                model == Model.NORMAL,
                "the exponential model has no %s, but %s was given; raise the threshold instead",
                option,
                Durations.format(value));
    }
}

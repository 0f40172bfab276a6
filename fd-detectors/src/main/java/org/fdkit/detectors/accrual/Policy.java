package org.fdkit.detectors.accrual;

import java.time.Duration;
import java.util.function.Supplier;
import org.fdkit.Guarantee;
import org.fdkit.detectors.Phi;
import org.fdkit.detectors.Qos;
import org.fdkit.detectors.Timeouts;
import org.fdkit.spi.Durations;
import org.jspecify.annotations.Nullable;

/**
 * Settings made ready for use.
 *
 * @param estimators makes one estimator for each peer
 * @param guarantee what a detector built on them promises, if anything
 */
public record Policy(
        Supplier<Estimator> estimators, @Nullable Guarantee guarantee) {
    /** Returns the policy that gives each peer a timeout of its own. */
    public static Policy of(Timeouts settings) {
        GrowingTimeout first = new GrowingTimeout(settings);
        return new Policy(
                () -> new GrowingTimeout(settings),
                first.growsWithoutBound()
                        ? Guarantee.eventuallyPerfect()
                                .assuming("the gaps between a live peer's heartbeats are bounded")
                        : ifGapsStayBelow(first.limit()));
    }

    /** Returns the policy for phi. */
    public static Policy of(Phi settings) {
        long safeGap = safeGap(settings);
        Guarantee guarantee = safeGap > Durations.nanos(settings.period()) ? ifGapsStayBelow(safeGap) : null;
        if (settings.model() == Phi.Model.EXPONENTIAL) {
            return new Policy(() -> new ExponentialPhi(settings), guarantee);
        }
        double deviations = NormalPhi.deviationsAt(settings.threshold());
        return new Policy(() -> new NormalPhi(settings, deviations), guarantee);
    }

    /** Returns the policy for a quality of service, with peers that keep to its period. */
    public static Policy of(Qos wanted) {
        return of(wanted, wanted.period());
    }

    static Policy of(Qos wanted, Duration longestPeriod) {
        return new Policy(
                () -> new ChenEstimator(wanted),
                Guarantee.eventuallyPerfect()
                        .assuming("eventually no heartbeat is lost and delays vary by less than "
                                + Durations.format(wanted.detectWithin().minus(longestPeriod))));
    }

    /** Returns the gap below which phi eventually stops erring, whatever it learned before. */
    static long safeGap(Phi settings) {
        return settings.model() == Phi.Model.NORMAL ? NormalPhi.safeGap(settings) : ExponentialPhi.safeGap(settings);
    }

    private static Guarantee ifGapsStayBelow(long nanos) {
        long shown = nanos < 1_000_000 ? nanos : nanos - nanos % 1_000_000;
        return Guarantee.eventuallyPerfect()
                .assuming("eventually the gaps between a live peer's heartbeats stay below "
                        + Durations.format(Duration.ofNanos(shown)));
    }
}

package org.fdkit.detectors.accrual;

import org.fdkit.detectors.Timeouts;
import org.fdkit.spi.Durations;

/**
 * One peer's timeout, which stays fixed or grows after each mistake. It never shrinks, and saturates.
 *
 * <p><b>Guarantee:</b> if it grows and has no cap, it errs only finitely often on a link whose gaps are bounded.
 *
 * <p><b>Reference:</b> Chandra and Toueg, "Unreliable Failure Detectors for Reliable Distributed Systems", 1996
 * (additive); Kumar and Welch, "Implementing ◇P with Bounded Messages on a Network of ADD Channels", 2021 (doubling).
 */
public final class GrowingTimeout implements Estimator {
    private final long increment;
    private final boolean doubling;
    private final long cap;
    private long timeout;

    /** Starts at the initial timeout. */
    public GrowingTimeout(Timeouts settings) {
        timeout = Durations.nanos(settings.initial());
        increment = Durations.nanos(settings.increment());
        doubling = settings.growth() == Timeouts.Growth.DOUBLING;
        cap = settings.maxTimeout().map(Durations::nanos).orElse(Durations.MAX_NANOS);
    }

    /** Tells whether enough mistakes would raise it above any gap. */
    boolean growsWithoutBound() {
        return (doubling || increment > 0) && cap == Durations.MAX_NANOS;
    }

    /** Returns the most that it can become. */
    long limit() {
        return doubling || increment > 0 ? cap : timeout;
    }

    /** Takes a mistake: the peer was suspected, and spoke again after this much silence. */
    public void grow(long silence) {
        long grown = doubling ? 2 * Math.min(cap, Math.max(timeout, silence)) : timeout + increment;
        timeout = Math.min(cap, grown);
    }

    @Override
    public void onHeartbeat(long gap, long beats, long sendGap) {
        if (gap > timeout) {
            grow(gap);
        }
    }

    @Override
    public long timeout() {
        return timeout;
    }
}

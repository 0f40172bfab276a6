package org.fdkit.detectors.accrual;

import java.time.Duration;
import java.util.function.Supplier;
import org.fdkit.detectors.Qos;
import org.fdkit.detectors.QosPlan;
import org.fdkit.spi.Durations;
import org.jspecify.annotations.Nullable;

/**
 * Chen, Toueg and Aguilera's freshness points for unsynchronised clocks (their NFD-E), and the link's statistics.
 *
 * <p>The deadline is the next heartbeat's expected arrival plus the margin. As period and margin add up to the detection
 * time, that is the latest heartbeat's <i>expected</i> arrival plus the detection time: a late heartbeat buys less
 * time than a punctual one, and a very late one buys none.
 */
final class ChenEstimator implements Estimator {
    private static final int DELAYS_AVERAGED = 32;
    private static final int LINK_SAMPLES = 1_000;

    private final Qos wanted;
    private final long detectionTime;
    private final double period;
    private final Window delays = new Window(DELAYS_AVERAGED);
    private final Window surprises = new Window(LINK_SAMPLES);
    private final Window losses = new Window(LINK_SAMPLES);
    /** The latest heartbeat's delay, less the first one's, which two unrelated clocks cannot give. */
    private double delay;

    ChenEstimator(Qos wanted) {
        this.wanted = wanted;
        detectionTime = Durations.nanos(wanted.detectWithin());
        period = (double) Durations.nanos(wanted.period());
        delays.add(0);
    }

    @Override
    public void onHeartbeat(long gap, long beats, long sendGap) {
        // A heartbeat with no number is taken for the one whose expected arrival is nearest.
        double sent =
                beats != UNKNOWN ? (double) beats : Math.max(0, Math.rint((gap + delay - delays.mean()) / period));
        delay += gap - (sendGap != UNKNOWN ? (double) sendGap : sent * period);
        surprises.add(delay - delays.mean());
        losses.add(Math.max(0, sent - 1));
        delays.add(delay);
    }

    @Override
    public void onUntimedHeartbeat() {
        delay = delays.mean();
    }

    @Override
    public long timeout() {
        return Estimator.saturate(detectionTime + delays.mean() - delay);
    }

    /** Returns the planning as a task that reads no more of this estimator, or null if too little is measured. */
    @Nullable
    Supplier<QosPlan> planning() {
        int heard = losses.size();
        if (heard < DELAYS_AVERAGED) {
            return null;
        }
        // Laplace's rule: a link on which nothing was lost so far is not taken for one that never loses.
        double lost = Math.max(0, losses.mean() * heard);
        double loss = (lost + 1) / (lost + heard + 2);
        Duration jitter = Duration.ofNanos(Estimator.saturate(Math.sqrt(surprises.meanSquare())));
        return () -> wanted.plan(loss, jitter);
    }
}

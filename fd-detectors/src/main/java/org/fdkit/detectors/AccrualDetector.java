package org.fdkit.detectors;

import java.time.Duration;
import java.util.Optional;
import org.fdkit.FailureDetector;
import org.fdkit.ProcessId;

/**
 * A failure detector that also tells how strongly it suspects each peer.
 *
 * <p>Thread-safe. Only the library implements it, and later releases may add methods.
 */
public interface AccrualDetector extends FailureDetector {
    /**
     * Returns a level that is finite, never negative, and never falls while the peer stays silent; 0 for a process that
     * is not watched. Under {@link Phi} it is phi, and suspicion starts at the threshold. Otherwise it is the share of
     * the timeout that has passed, and suspicion starts at 1. Allocates nothing.
     */
    double suspicionLevel(ProcessId peer);

    /** Returns how much silence after the peer's latest heartbeat leads to suspicion; empty if it is not watched. */
    Optional<Duration> timeout(ProcessId peer);

    /**
     * Returns what the link from this peer needs, or that the quality asked for cannot be met on it. Empty unless the
     * policy is a {@link Qos} and some thirty heartbeats have been measured.
     */
    Optional<QosPlan> qosPlan(ProcessId peer);
}

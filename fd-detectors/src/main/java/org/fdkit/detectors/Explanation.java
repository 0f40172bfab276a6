package org.fdkit.detectors;

import java.time.Duration;
import java.util.Optional;
import java.util.OptionalDouble;
import org.fdkit.SuspicionChange;

/**
 * The evidence that the standard detector holds about one peer, at one moment. Immutable.
 *
 * <p>Only the library implements it, and later releases may add methods.
 */
public interface Explanation {
    /** Returns what the detector believes. */
    PeerStatus status();

    /** Returns the cause and the accuser, if the peer is suspected. */
    Optional<SuspicionChange> suspicion();

    /** Returns the time since this node last heard the peer itself. Only a few neighbours are heard regularly. */
    Optional<Duration> sinceLastContact();

    /** Returns the smoothed round trip to the peer, if one has been measured. */
    Optional<Duration> roundTrip();

    /** Returns the share of the peer's recent heartbeats that were lost, if this node watches it. */
    OptionalDouble loss();

    /** Tells whether trust in the peer rests on its own messages, and not on those of a third member. */
    boolean reachedDirectly();
}

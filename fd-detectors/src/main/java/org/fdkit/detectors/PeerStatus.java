package org.fdkit.detectors;

/** What the standard detector believes of a peer. Later releases may add statuses. */
public enum PeerStatus {
    /** There has been no sign of it since this node started. It is suspected once the start-up grace is over. */
    NEVER_HEARD,
    /** Some member that this node can reach has heard from it recently. */
    TRUSTED,
    /** It was alive, and is now suspected. */
    SUSPECTED,
    /** It said goodbye. It counts as suspected. */
    LEFT
}

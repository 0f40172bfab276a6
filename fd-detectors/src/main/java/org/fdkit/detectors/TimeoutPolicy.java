package org.fdkit.detectors;

import org.fdkit.detectors.accrual.Policy;

/**
 * How a detector turns a peer's heartbeats into the silence that it tolerates: {@link Timeouts}, {@link Phi} or {@link
 * Qos}. Immutable. Only the library defines policies, and later releases may add some.
 */
public abstract class TimeoutPolicy {
    // Not a sealed interface, over which a caller could write a switch that a new policy would break.
    TimeoutPolicy() {}

    abstract Policy prepare();
}

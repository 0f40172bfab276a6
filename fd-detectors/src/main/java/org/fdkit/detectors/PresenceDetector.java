package org.fdkit.detectors;

import org.fdkit.FailureDetector;
import org.fdkit.ValueOracle;
import org.fdkit.output.Presence;
import org.fdkit.output.Presences;

/**
 * A detector that learns of processes as it goes. It suspects exactly those that are {@link Presence#FAULTY}.
 *
 * <p>Thread-safe. Only the library implements it, and later releases may add methods.
 */
public interface PresenceDetector extends FailureDetector {
    /** Returns the oracle of each known process's presence. */
    ValueOracle<Presences> presences();
}

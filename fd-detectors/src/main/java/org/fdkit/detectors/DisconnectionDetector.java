package org.fdkit.detectors;

import org.fdkit.ValueOracle;
import org.fdkit.output.Disconnections;
import org.fdkit.problem.Disconnectable;

/**
 * Tells who has announced a departure, and announces this process's. An announcement takes one period.
 *
 * <p>Thread-safe. Only the library implements it, and later releases may add methods.
 */
public interface DisconnectionDetector extends ValueOracle<Disconnections>, Disconnectable {
    /**
     * Reports whether the signal is good enough to stay. The process is away while it is not, whatever {@link #reconnect}
     * says. Report a fading signal early and with hysteresis: a lost one carries no announcement.
     */
    void setSignal(boolean good);
}

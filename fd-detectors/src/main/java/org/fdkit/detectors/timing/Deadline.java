package org.fdkit.detectors.timing;

import org.fdkit.spi.Context;
import org.fdkit.spi.Timer;

/**
 * A timer for a peer's silence, which a pause of this process can put off. Only the first pause in each silence does, or a
 * process that keeps stalling would never notice a crash.
 */
public final class Deadline {
    private final Timer timer;
    private boolean excused;

    /** Returns a deadline that is not yet armed. */
    public Deadline(Context context, Runnable onExpiry) {
        timer = context.timer(onExpiry);
    }

    /** Begins a new silence, which may last this long. */
    public void armIn(long nanos) {
        excused = false;
        timer.armIn(nanos);
    }

    /** Takes a pause of this process. Tells whether the silence may now last this much longer. */
    public boolean excuse(long nanos) {
        if (excused || !timer.isArmed()) {
            return false;
        }
        excused = true;
        timer.armIn(nanos);
        return true;
    }

    /** Stops waiting. */
    public void cancel() {
        timer.cancel();
    }

    /** Tells whether a silence is being timed. */
    public boolean isArmed() {
        return timer.isArmed();
    }
}

package org.fdkit.agreement.consensus;

import static com.google.common.base.Preconditions.checkArgument;
import static java.time.Duration.ofMillis;

import org.fdkit.ProcessId;
import org.fdkit.agreement.support.Backoff;
import org.fdkit.agreement.support.InstanceContext;
import org.fdkit.agreement.support.Machine;
import org.fdkit.spi.MessageReader;
import org.fdkit.spi.MessageWriter;

/** An algorithm that repeats rounds of a few phases until one decides. Each message begins with its kind and round. */
abstract class PhasedRounds implements Machine {
    final InstanceContext instance;

    /** The delay between rounds that fail, which keeps a lying oracle from filling the network. */
    final Backoff pause;

    long round;

    PhasedRounds(InstanceContext instance) {
        this.instance = instance;
        pause = new Backoff(instance.timer(this::onChange), ofMillis(2), ofMillis(250));
    }

    /** Refuses a bound on crashes for which an eventual oracle is not enough. */
    static void checkMajority(String algorithm, int f, int n) {
        checkArgument(
                0 <= f && 2L * f < n,
                "%s needs 0 <= 2f < n, but f = %s and n = %s; without a correct majority, two halves cannot tell a"
                        + " partition from a crash",
                algorithm,
                f,
                n);
    }

    /** Keeps a message, which may be for any round. */
    abstract void keep(ProcessId from, int kind, long theirRound, MessageReader rest);

    /** Ends the current phase if what it awaits has come, and tells whether another has begun. */
    abstract boolean endPhase();

    @Override
    public final void onMessage(ProcessId from, MessageReader message) {
        keep(from, message.readByte(), message.readCount(), message);
        onChange();
    }

    @Override
    public final void onChange() {
        while (endPhase()) {
            // What the next phase awaits may have come already.
        }
    }

    final MessageWriter message(int kind) {
        return instance.message().writeByte(kind).writeCount(round);
    }
}

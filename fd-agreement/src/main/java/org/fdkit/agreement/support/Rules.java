package org.fdkit.agreement.support;

/** How {@link Instances} treats an algorithm's machines. */
public enum Rules {
    /**
     * A process that restarts stays out of each instance that it had joined, and only learns the decision. Messages are
     * held until the machine has a proposal.
     */
    CRASH_STOP,

    /** A machine saves what safety rests on and carries on after a restart, so it takes messages with no proposal. */
    RECOVERABLE;

    boolean recovers() {
        return this == RECOVERABLE;
    }
}

package org.fdkit;

import java.util.Set;
import java.util.function.Consumer;

/** Tells which processes seem to have failed. Unless its guarantee says otherwise, it may err and later retract. */
@FunctionalInterface
public interface FailureDetector extends Oracle {
    /**
     * Returns the processes suspected now, as an immutable snapshot. In an open group, a process that is no member need
     * not be among them.
     */
    Set<ProcessId> suspected();

    /** Tells whether this process is suspected now. */
    default boolean isSuspected(ProcessId process) {
        return suspected().contains(process);
    }

    /**
     * Adds a listener, which first learns of each current suspect.
     *
     * @throws UnsupportedOperationException if this implementation can only be polled
     */
    default void addListener(Consumer<? super SuspicionChange> listener) {
        throw PollOnly.refuseListener(this);
    }

    /** Removes a listener; does nothing if it is not registered. */
    default void removeListener(Consumer<? super SuspicionChange> listener) {}
}

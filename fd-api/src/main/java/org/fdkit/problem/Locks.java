package org.fdkit.problem;

import java.util.concurrent.CompletableFuture;

/**
 * Named locks that the processes of a group share. At most one holds each at a time, and a crash counts as a release.
 * They are not reentrant: a second request of one process waits for the first. Thread-safe.
 */
@FunctionalInterface
public interface Locks {
    /**
     * Asks for a lock. The future completes off the protocol thread, has no time limit, and fails if the node closes
     * first. If it is cancelled or timed out before the lock is won, the lock is not kept.
     *
     * @throws IllegalArgumentException if the name is empty or too long
     */
    CompletableFuture<Hold> acquire(String name);

    /** One turn at a lock. */
    interface Hold extends AutoCloseable {
        /**
         * Returns a number greater than that of every earlier turn at this lock. A write that a crashed holder had sent
         * may still arrive, so the resource should reject tokens below the highest that it has seen.
         */
        long token();

        /** Releases the lock. Idempotent, and never blocks. */
        @Override
        void close();
    }
}

package org.fdkit.problem;

import org.fdkit.FailureDetector;
import org.fdkit.ProcessId;

/**
 * Watches a process only while a reply from it is awaited. It knows nothing at other times, so it is not a {@link
 * FailureDetector}. The application sends its own requests and replies, and numbers them. Thread-safe.
 */
public interface RequestMonitor {
    /** One open request. */
    @FunctionalInterface
    interface Handle extends AutoCloseable {
        /** Ends it. Idempotent, and never blocks. */
        @Override
        void close();
    }

    /**
     * Starts to wait for the reply to a request that was just sent. Close the handle when the reply comes.
     *
     * @param onSuspected runs once, as a listener does, if the peer is silent for too long while the handle is open
     * @throws IllegalArgumentException if the peer is outside this node's fixed group
     */
    Handle expect(ProcessId peer, long request, Runnable onSuspected);

    /**
     * Tells a requester that its request is being worked on, until the handle is closed; close it on replying. A monitor
     * without heartbeats does nothing.
     *
     * @throws IllegalArgumentException if the requester is outside this node's fixed group
     */
    Handle serve(ProcessId requester, long request);
}

package org.fdkit;

import java.time.Duration;

/**
 * A node's counters since it started. Each call reads the current value, from any thread. Not meant to be implemented
 * outside the library: later releases may add methods.
 */
public interface NodeStats {
    /** Returns the datagrams handed to the transport. */
    long datagramsSent();

    /** Returns the bytes handed to the transport, without its own headers. */
    long bytesSent();

    /** Returns the datagrams that the node took from the transport, dropped ones included. */
    long datagramsReceived();

    /** Returns the bytes that the node took from the transport. */
    long bytesReceived();

    /** Returns the datagrams and messages discarded for this reason. */
    long dropped(DropReason reason);

    /**
     * Returns the worst recent lateness of a timer, counting one that is overdue now. It grows when the process is
     * starved or paused. Each stall counts for one to two minutes after its end, so a reader that comes once a minute
     * misses none. Reading resets nothing.
     */
    Duration loopLag();

    /** Returns how often the protocol thread found that it had been stalled, with a timer over 100 ms late. */
    long pauses();

    /** Returns how many changes were merged into later ones because a listener had fallen behind. */
    long listenerOverflows();
}

package org.fdkit.detectors;

import java.time.Duration;
import java.util.Set;
import java.util.function.Consumer;
import org.fdkit.FailureDetector;
import org.fdkit.ProcessId;

/**
 * The detector for most applications, which can also say why it believes what it does.
 *
 * <p>Trusted means <i>alive and in touch with some member that this node can reach</i>. A peer behind one broken link is
 * trusted; {@link Explanation#reachedDirectly()} tells the difference.
 *
 * <p>Thread-safe. Only the library implements it, and later releases may add methods.
 */
public interface StandardDetector extends FailureDetector {
    /** Returns what the detector believes of a process. This node itself is trusted unless it is unfit. */
    PeerStatus status(ProcessId peer);

    /** Returns the evidence about a process. */
    Explanation explain(ProcessId peer);

    /**
     * Returns the members known to be alive, this node included, as an immutable snapshot. Unlike the complement of
     * {@link #suspected()}, it leaves out those never heard.
     */
    Set<ProcessId> trusted();

    /** Adds a listener for {@link #trusted()}, which first learns the current set. Use it to wait for a group to form. */
    void addTrustListener(Consumer<? super Set<ProcessId>> listener);

    /** Removes a listener added by {@link #addTrustListener}. */
    void removeTrustListener(Consumer<? super Set<ProcessId>> listener);

    /** Returns the bound in force: the one asked for, or a longer one while the network or this host cannot support it. */
    Duration detectWithin();

    /**
     * Declares this process fit or unfit, for instance from an application's health check. Every node, this one
     * included, suspects an unfit process and so moves leadership away from it. It keeps watching its peers.
     */
    void setFit(boolean fit);
}

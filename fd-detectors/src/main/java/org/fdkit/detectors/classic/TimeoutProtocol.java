package org.fdkit.detectors.classic;

import static com.google.common.base.Preconditions.checkArgument;
import static java.util.Objects.requireNonNull;

import com.google.common.collect.Sets;
import java.time.Duration;
import java.util.Collections;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import org.fdkit.Cause;
import org.fdkit.Guarantee;
import org.fdkit.ProcessId;
import org.fdkit.SuspicionChange;
import org.fdkit.detectors.ClassicOptions;
import org.fdkit.detectors.Timeouts;
import org.fdkit.detectors.accrual.GrowingTimeout;
import org.fdkit.detectors.accrual.Policy;
import org.fdkit.detectors.timing.Deadline;
import org.fdkit.spi.Context;
import org.fdkit.spi.Durations;
import org.fdkit.spi.Protocol;
import org.fdkit.spi.Suspicions;

/**
 * The receiving side of a heartbeat detector: a deadline for each watched peer, and a timeout that may grow after a
 * mistake. Silence before a peer was first heard, or across its restart, is no mistake and teaches nothing.
 *
 * <p>The accrual detectors learn nothing from a silence that held a local pause. These must, since they rest on no known
 * bound: if pauses recur, a timeout that skipped such silences might never grow enough.
 */
abstract class TimeoutProtocol implements Protocol {
    private final class Watch {
        final ProcessId peer;
        final GrowingTimeout timeout = new GrowingTimeout(timeouts);
        final Deadline deadline;
        long lastHeard;
        long sequence;
        boolean heard;

        Watch(ProcessId peer) {
            this.peer = peer;
            this.deadline = new Deadline(context, () -> suspect(heard ? Cause.TIMED_OUT : Cause.NEVER_HEARD));
        }

        void suspect(Cause cause) {
            deadline.cancel();
            overdue = overdue.with(SuspicionChange.suspect(peer, cause, context.self()));
            onOverdueChanged();
        }
    }

    final Context context;
    private final Timeouts timeouts;
    private final Map<ProcessId, Watch> watches = new TreeMap<>();
    private Suspicions overdue = Suspicions.none();

    TimeoutProtocol(Context context, Timeouts timeouts) {
        this.context = context;
        this.timeouts = timeouts;
    }

    /** Checks the settings, and returns the class resting on whatever these timeouts need of the network. */
    static Guarantee check(ClassicOptions options, Guarantee gives) {
        Duration period = options.period();
        Timeouts timeouts = options.timeouts();
        checkArgument(
                Durations.nanos(timeouts.initial()) > Durations.nanos(period),
                "timeout (%s) must exceed period (%s), or live peers are suspected between heartbeats",
                Durations.format(timeouts.initial()),
                Durations.format(period));
        return gives.assuming(requireNonNull(Policy.of(timeouts).guarantee()).assumption());
    }

    /** Runs when a deadline has passed, or an overdue peer has been heard. */
    abstract void onOverdueChanged();

    /** Runs when an overdue peer is heard again. */
    void onRetraction(ProcessId peer) {}

    /** Returns the watched peers that are past their deadlines. */
    final Suspicions overdue() {
        return overdue;
    }

    final Set<ProcessId> watched() {
        return Collections.unmodifiableSet(watches.keySet());
    }

    /** Watches exactly these peers, giving each new one so much extra time to be heard first. */
    final void watchOnly(Set<ProcessId> peers, long graceNanos) {
        for (ProcessId gone : Sets.difference(watches.keySet(), peers).immutableCopy()) {
            requireNonNull(watches.remove(gone)).deadline.cancel();
            overdue = overdue.without(gone);
        }
        for (ProcessId peer : peers) {
            if (!peer.equals(context.self()) && !watches.containsKey(peer)) {
                Watch watch = new Watch(peer);
                watch.deadline.armIn(watch.timeout.timeout() + graceNanos);
                watches.put(peer, watch);
            }
        }
    }

    /** Takes a heartbeat, numbered from one in each life. Tells whether it was the newest from a watched peer. */
    final boolean heard(ProcessId peer, long sequence) {
        Watch watch = watches.get(peer);
        if (watch == null || sequence <= watch.sequence) {
            return false;
        }
        boolean wasOverdue = !watch.deadline.isArmed();
        if (wasOverdue && watch.heard) {
            watch.timeout.grow(context.now() - watch.lastHeard);
        }
        watch.sequence = sequence;
        watch.heard = true;
        watch.lastHeard = context.now();
        watch.deadline.armIn(watch.timeout.timeout());
        if (wasOverdue) {
            overdue = overdue.without(peer);
            onRetraction(peer);
            onOverdueChanged();
        }
        return true;
    }

    @Override
    public final void onPeerRestarted(ProcessId peer) {
        endLife(peer, Cause.RESTARTED, 0);
    }

    @Override
    public final void onPeerLeft(ProcessId peer) {
        endLife(peer, Cause.LEFT, Long.MAX_VALUE);
    }

    @Override
    public final void onPause(long nanos) {
        for (Watch watch : watches.values()) {
            if (watch.deadline.excuse(watch.timeout.timeout())) {
                watch.lastHeard = context.now();
            }
        }
    }

    private void endLife(ProcessId peer, Cause cause, long ignoreUpTo) {
        Watch watch = watches.get(peer);
        if (watch != null) {
            watch.heard = false;
            watch.sequence = ignoreUpTo;
            watch.suspect(cause);
        }
    }
}

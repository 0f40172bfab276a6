package org.fdkit.node.core;

import java.util.List;
import java.util.concurrent.TimeUnit;
import org.fdkit.DropReason;
import org.fdkit.Node;
import org.fdkit.node.wire.EnvelopeCodec;
import org.fdkit.node.wire.Sealer;
import org.fdkit.spi.Address;
import org.fdkit.spi.Members;
import org.fdkit.spi.Transport;

/**
 * One node, with no thread, socket or clock of its own.
 *
 * <p>A driver calls {@link #start} once; then {@link #receive}, {@link #peerGone} and the tasks given to its {@link
 * Host}, each batch of them followed by {@link #advance}, which it also calls when the time returned has passed. It makes
 * all these calls from one thread.
 */
public final class NodeCore {
    static final Members NOBODY = Members.of(List.of());

    /** A timer this late means that the process was not running. */
    private static final long PAUSE = TimeUnit.MILLISECONDS.toNanos(100);

    /** After a pause, the time given to the transport to deliver what has queued up, before overdue timers fire. */
    private static final long CATCH_UP = TimeUnit.MILLISECONDS.toNanos(10);

    private final Life life;
    private final Peers peers;
    private final Outbound outbound;
    private final Protocols protocols;
    private final Membership membership;
    private final Inbound inbound;
    private final Runnable runQueued;
    private long lastRan;
    private boolean catchingUp;
    private long caughtUpAt;
    private volatile boolean closed;

    /**
     * Prepares a node; nothing is sent before {@link #start}.
     *
     * @throws IllegalArgumentException if the address and the metadata do not fit in a datagram
     */
    public NodeCore(NodeConfig config, Host host, Transport transport) {
        life = new Life(config, host, transport);
        Sealer sealer = config.keys() == null ? null : new Sealer(config.keys(), config.cluster(), host::entropy);
        EnvelopeCodec codec = new EnvelopeCodec(config.cluster(), life.self, life.incarnation, sealer);
        peers = new Peers(life);
        Names names = new Names(life);
        outbound = new Outbound(life, peers, names, codec);
        Challenges challenges = new Challenges(life, peers, outbound);
        Roll roll = new Roll(life);
        protocols = new Protocols(life, peers, outbound, roll);
        membership = config.roster() == null
                ? new OpenMembership(life, peers, names, outbound, challenges, roll, protocols)
                : new FixedMembership(life, config.roster(), peers, outbound, roll);
        Routes routes = new Routes(life, names, challenges, outbound, peer -> {
            protocols.updateWatches();
            membership.reached(peer);
        });
        outbound.beforeSending(routes::beforeSending);
        Admission admission = new Admission(life, peers, challenges, routes, outbound, (peer, restarted) -> {
            if (restarted) {
                protocols.peerRestarted(peer.id);
            }
            membership.admitted(peer, restarted);
        });
        membership.whenForgetting(admission::forget);
        inbound = new Inbound(life, codec, peers, outbound, challenges, routes, admission, membership, protocols);
        runQueued = protocols::runQueued;
        lastRan = life.now();
    }

    /** Returns the face that applications see; closing it runs {@code closer}. */
    public Node node(Runnable closer) {
        return new NodeView(life, protocols, membership, closer);
    }

    /** Begins to make contact. */
    public void start() {
        membership.start();
    }

    /** Takes one datagram. */
    public void receive(Address from, byte[] datagram) {
        if (!closed) {
            noticePause(life.now());
            inbound.receive(from, datagram);
            protocols.runQueued();
        }
    }

    /** Takes the transport's hint that the process at an address is gone. */
    public void peerGone(Address address) {
        if (!closed) {
            protocols.peerGone(address);
        }
    }

    /** Fires due timers and sends what is pending. Returns the nanoseconds until it is next needed, if ever. */
    public long advance() {
        if (closed) {
            return Long.MAX_VALUE;
        }
        long now = life.now();
        noticePause(now);
        protocols.runQueued();
        if (!catchingUp || now - caughtUpAt >= 0) {
            long lag = -life.timers.untilNext(now);
            if (lag >= 0) {
                life.diagnostics.lagged(now, lag);
                life.timers.fireDue(now, runQueued);
            }
            catchingUp = false;
        }
        outbound.flush();
        lastRan = now;
        long end = life.now();
        long wait = protocols.hasQueued() ? 0 : Math.max(0, untilNeeded(end));
        life.diagnostics.neededIn(end, closed ? Long.MAX_VALUE : wait);
        return wait;
    }

    /** Stops the protocols and says goodbye. Idempotent. The driver closes the transport afterwards. */
    public void shutdown() {
        if (!closed) {
            closed = true;
            life.closing = true;
            protocols.close();
            // Members never spoken to are owed a goodbye as well.
            peers.addListedMembers();
            outbound.close();
            life.timers.cancelIf(action -> true);
            life.diagnostics.neededIn(life.now(), Long.MAX_VALUE);
        }
    }

    /** Counts a datagram that the driver had no room to queue. Any thread may call this. */
    public void inputOverflowed() {
        life.diagnostics.drop(DropReason.OVER_LIMIT, "some peer", "the queue of received datagrams is full");
    }

    /** Logs an unchecked exception that the driver survived. */
    public void failed(String culprit, Throwable cause) {
        life.diagnostics.failed(culprit, cause);
    }

    private long untilNeeded(long now) {
        return catchingUp ? caughtUpAt - now : life.timers.untilNext(now);
    }

    private void noticePause(long now) {
        long late = -untilNeeded(now);
        long idle = now - lastRan;
        if (late > PAUSE && idle > PAUSE) {
            lastRan = now;
            // Only once in a row, or a process that keeps stalling would never fire a timer.
            if (!catchingUp) {
                catchingUp = true;
                caughtUpAt = now + CATCH_UP;
            }
            life.diagnostics.paused(now, late);
            protocols.paused(idle);
        }
    }
}

package org.fdkit.node.core;

import static com.google.common.base.Preconditions.checkState;

import com.google.common.collect.ImmutableList;
import com.google.common.collect.Sets;
import java.util.ArrayDeque;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Function;
import org.fdkit.DropReason;
import org.fdkit.ProcessId;
import org.fdkit.spi.Address;
import org.fdkit.spi.Channel;
import org.fdkit.spi.Context;
import org.fdkit.spi.Members;
import org.fdkit.spi.MessageReader;
import org.fdkit.spi.Protocol;
import org.jspecify.annotations.Nullable;

/** The protocols attached to a node, and the queue of what they owe one another. */
final class Protocols {
    /** Bounds one turn, so that a protocol that keeps writing to itself cannot starve timers and input. */
    private static final int TASKS_PER_TURN = 1_024;

    final Life life;
    final Peers peers;
    final Outbound outbound;
    final Roll roll;
    final ReliableChannel.Shared reliable;
    private final Map<Integer, Slot> byTag = new LinkedHashMap<>();
    private final Queue<Runnable> queued = new ArrayDeque<>();
    private final Set<Slot> reporters = new LinkedHashSet<>();
    private final Set<Slot> watchers = new LinkedHashSet<>();
    private Set<Address> watched = Set.of();

    Protocols(Life life, Peers peers, Outbound outbound, Roll roll) {
        this.life = life;
        this.peers = peers;
        this.outbound = outbound;
        this.roll = roll;
        this.reliable = new ReliableChannel.Shared(life.incarnation);
    }

    <P extends Protocol> P attach(Channel channel, String name, @Nullable Roster group, Function<Context, P> factory) {
        checkState(!life.closing, "node %s is closed", life.self);
        Slot slot = new Slot(this, channel, name, group);
        Slot taken = byTag.putIfAbsent(slot.tag, slot);
        checkState(
                taken == null,
                "node %s already runs %s; give the second instance a name, with node.named(name)",
                life.self,
                taken);
        try {
            P protocol = factory.apply(slot);
            slot.start(protocol);
            return protocol;
        } catch (Throwable e) {
            slot.release();
            throw e;
        }
    }

    void remove(Slot slot) {
        byTag.remove(slot.tag, slot);
        reporters.remove(slot);
        if (watchers.remove(slot)) {
            updateWatches();
        }
    }

    void close() {
        runQueued();
        // Wrappers first, while what they wrap still runs.
        ImmutableList.copyOf(byTag.values()).reverse().forEach(Slot::stop);
        queued.clear();
    }

    void enqueue(Runnable task) {
        queued.add(task);
    }

    boolean hasQueued() {
        return !queued.isEmpty();
    }

    void runQueued() {
        for (int left = TASKS_PER_TURN; left > 0 && !queued.isEmpty(); left--) {
            queued.remove().run();
        }
    }

    void onFrame(Peer peer, int kind, MessageReader body) {
        Slot slot = byTag.get(body.readInt());
        if (slot == null) {
            life.diagnostics.drop(DropReason.UNKNOWN_CHANNEL, peer, "it is for an algorithm that is not attached here");
        } else {
            slot.onFrame(peer, kind, body);
            runQueued();
        }
    }

    void peerRestarted(ProcessId peer) {
        // If the old life's host died with it, the transport's connection is broken and does not know.
        Address route = peers.get(peer).route;
        if (route != null && watched.contains(route)) {
            life.transport.unwatch(route);
            life.transport.watch(route);
        }
        forEachSlot(slot -> slot.tellOf(peer, protocol -> protocol.onPeerRestarted(peer)));
        contactResumed(peer);
    }

    void peerLeft(ProcessId peer) {
        forEachSlot(slot -> slot.tellOf(peer, protocol -> protocol.onPeerLeft(peer)));
    }

    void contactResumed(ProcessId peer) {
        for (Slot slot : byTag.values()) {
            slot.reliable.hurry(peer);
        }
    }

    void paused(long nanos) {
        forEachSlot(slot -> slot.tell(protocol -> protocol.onPause(nanos)));
    }

    void membersChanged(Members before) {
        Set<ProcessId> removed =
                Sets.difference(before.set(), roll.members().set()).immutableCopy();
        forEachSlot(slot -> {
            if (!slot.hasFixedGroup()) {
                removed.forEach(slot.reliable::stopSending);
                slot.tell(Protocol::onMembersChanged);
            }
        });
    }

    /** Drops what is held for a process outside an open group. Returns false, dropping nothing, if a subgroup needs it. */
    boolean release(ProcessId id) {
        if (byTag.values().stream()
                .anyMatch(slot -> slot.hasFixedGroup() && slot.members().contains(id))) {
            return false;
        }
        byTag.values().forEach(slot -> slot.reliable.forget(id));
        return true;
    }

    void reportsSuspects(Slot slot) {
        reporters.add(slot);
    }

    boolean suspects(ProcessId id) {
        for (Slot slot : reporters) {
            if (slot.suspects.contains(id)) {
                return true;
            }
        }
        return false;
    }

    void watches(Slot slot) {
        watchers.add(slot);
        updateWatches();
    }

    /** Makes the transport watch the current routes of the peers that any protocol has asked for. */
    void updateWatches() {
        Set<Address> wanted = new LinkedHashSet<>();
        for (Slot slot : watchers) {
            for (ProcessId id : slot.watched) {
                Address route = peers.get(id).route;
                if (route != null) {
                    wanted.add(route);
                }
            }
        }
        Sets.difference(watched, wanted).forEach(life.transport::unwatch);
        Sets.difference(wanted, watched).forEach(life.transport::watch);
        watched = wanted;
    }

    void peerGone(Address address) {
        for (Slot slot : List.copyOf(watchers)) {
            for (ProcessId id : slot.watched) {
                if (address.equals(peers.get(id).route)) {
                    slot.tell(protocol -> protocol.onPeerGone(id));
                }
            }
        }
    }

    /** Works on a copy, since a protocol may attach another. */
    private void forEachSlot(Consumer<Slot> action) {
        List.copyOf(byTag.values()).forEach(action);
    }
}

package org.fdkit.node.core;

import static com.google.common.base.Preconditions.checkArgument;

import com.google.common.collect.ImmutableSet;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import org.fdkit.DropReason;
import org.fdkit.ProcessId;
import org.fdkit.node.wire.Frame;
import org.fdkit.node.wire.Tags;
import org.fdkit.spi.Channel;
import org.fdkit.spi.Context;
import org.fdkit.spi.Durations;
import org.fdkit.spi.Input;
import org.fdkit.spi.MalformedMessageException;
import org.fdkit.spi.Members;
import org.fdkit.spi.MessageReader;
import org.fdkit.spi.MessageWriter;
import org.fdkit.spi.Output;
import org.fdkit.spi.Protocol;
import org.fdkit.spi.Source;
import org.fdkit.spi.Text;
import org.fdkit.spi.Timer;
import org.jspecify.annotations.Nullable;

/** One attached protocol's {@link Context}: its channel, and all that must end when it stops. */
final class Slot implements Context {
    /** The tags of the channel and of its terms, which lead every frame. */
    static final int HEADER_BYTES = 2 * Integer.BYTES;

    private static final long COMPLAINT_INTERVAL = TimeUnit.SECONDS.toNanos(1);
    private static final int MEMBERS_SHOWN = 8;
    private static final int LONGEST_COMPLAINT = 120;

    final int tag;
    final ReliableChannel reliable;
    Set<ProcessId> suspects = Set.of();
    Set<ProcessId> watched = Set.of();

    private final Protocols node;
    private final Life life;
    private final Channel channel;
    private final String name;
    private final @Nullable Roster group;
    private final int termsTag;
    private final int maxMessageBytes;
    private final Random random;
    private final SerialQueue offloaded;
    private final List<Runnable> onRelease = new ArrayList<>();
    private @Nullable Protocol protocol;
    private volatile boolean released;
    private long nextComplaintAt;

    /** A timer's action, marked with its owner so that all of one protocol's timers can be found. */
    private record Alarm(Slot owner, Runnable action) implements Runnable {
        @Override
        public void run() {
            owner.guard(action);
        }
    }

    Slot(Protocols node, Channel channel, String name, @Nullable Roster group) {
        this.node = node;
        this.life = node.life;
        this.channel = channel;
        this.name = channel.id() + name;
        this.group = group;
        this.tag = Tags.of(this.name);
        // The name counts again here, so that two channels whose tags collide still tell each other apart.
        this.termsTag = Tags.of(channel.terms() + "\n" + (group == null ? "open" : group.tag()) + "\n" + this.name);
        this.maxMessageBytes = life.config.maxMessageBytes();
        this.random = new Random(life.random.nextLong());
        this.offloaded = new SerialQueue(life.host);
        this.reliable = new ReliableChannel(this, node.reliable, life.diagnostics);
        this.nextComplaintAt = life.now();
    }

    void start(Protocol started) {
        protocol = started;
        started.start();
    }

    void stop() {
        tell(Protocol::stop);
        release();
    }

    void release() {
        if (!released) {
            released = true;
            life.timers.cancelIf(
                    action -> action instanceof Alarm alarm && alarm.owner().equals(this));
            onRelease.forEach(Runnable::run);
            onRelease.clear();
            reliable.close();
            node.remove(this);
        }
    }

    /** Runs a step of the protocol unless it has stopped, and keeps its exceptions from the rest of the node. */
    void guard(Runnable step) {
        if (!released) {
            try {
                step.run();
            } catch (Throwable e) {
                // Not even an Error may keep the other protocols from their turn, or the node from its goodbye.
                life.diagnostics.failed(this, e);
            }
        }
    }

    void tell(Consumer<Protocol> event) {
        Protocol current = protocol;
        if (current != null) {
            guard(() -> event.accept(current));
        }
    }

    void tellOf(ProcessId peer, Consumer<Protocol> event) {
        if (group == null || group.members().contains(peer)) {
            tell(event);
        }
    }

    /** Takes a frame whose reader stands after the channel's tag. */
    void onFrame(Peer peer, int kind, MessageReader body) {
        int theirTerms = body.readInt();
        if (kind == Frame.DISAGREEMENT) {
            disagree(peer, "it has " + Text.quote(body.readString()));
        } else if (theirTerms != termsTag || (group != null && !group.members().contains(peer.id))) {
            complainTo(peer);
        } else if (kind == Frame.MESSAGE) {
            deliver(peer.id, body.within(members()));
        } else if (kind == Frame.FRAGMENT) {
            reliable.onFragment(peer.id, peer.incarnation, body);
        } else {
            reliable.onAck(peer.id, body);
        }
    }

    void deliver(ProcessId from, MessageReader message) {
        if (protocol != null && !released) {
            try {
                protocol.onMessage(from, message);
            } catch (MalformedMessageException e) {
                life.diagnostics.drop(DropReason.MALFORMED, from, "a message of " + this + ": " + e.getMessage());
            } catch (Throwable e) {
                life.diagnostics.failed(this, e);
            }
        }
    }

    void sendFrame(ProcessId to, int kind, MessageWriter body) {
        if (!released) {
            writeFrame(node.outbound.reserve(node.peers.get(to), frameBytes(body)), kind, body);
        }
    }

    @Override
    public ProcessId self() {
        return life.self;
    }

    @Override
    public String name() {
        return name;
    }

    @Override
    public Members members() {
        return group == null ? node.roll.members() : group.members();
    }

    @Override
    public boolean hasFixedGroup() {
        return group != null;
    }

    @Override
    public long incarnation() {
        return life.incarnation;
    }

    @Override
    public long generation() {
        return life.generation();
    }

    @Override
    public void supersede(long earlierGeneration) {
        life.supersede(earlierGeneration);
    }

    @Override
    public long now() {
        return life.now();
    }

    @Override
    public Random random() {
        return random;
    }

    @Override
    public Timer timer(Runnable action) {
        return life.timers.create(new Alarm(this, action));
    }

    @Override
    public Timer every(Duration period, Runnable action) {
        return new PeriodicTimer(this, Durations.nanos(Durations.requirePositive("period", period)), action);
    }

    @Override
    public int maxMessageBytes() {
        return maxMessageBytes;
    }

    @Override
    public void send(ProcessId to, MessageWriter message) {
        checkSize(message, maxMessageBytes);
        if (to.equals(life.self)) {
            sendToSelf(message);
        } else {
            sendFrame(to, Frame.MESSAGE, message);
        }
    }

    @Override
    public void sendToNeighbours(MessageWriter message) {
        checkSize(message, maxMessageBytes);
        writeFrame(node.outbound.reserveForNeighbours(frameBytes(message)), Frame.MESSAGE, message);
    }

    @Override
    public boolean sendReliably(ProcessId to, MessageWriter message) {
        checkSize(message, MAX_RELIABLE_BYTES);
        if (to.equals(life.self)) {
            sendToSelf(message);
            return true;
        }
        return reliable.send(to, message.toByteArray());
    }

    @Override
    public <T> Output<T> output(T initial) {
        return new NodeOutput<>(life, group == null, initial);
    }

    @Override
    public <T> Input<T> input(Source<T> source, Runnable onChange) {
        FollowedInput<T> input = new FollowedInput<>(source, onChange);
        if (source.output().orElse(null) instanceof NodeOutput<?> output && output.belongsTo(life)) {
            checkArgument(
                    group == null || !output.judgesOpenGroup(),
                    "%s runs among fixed members, but its detector runs in the open group and would never suspect one"
                            + " that has not joined or has been forgotten; start a detector on node.among(members).named(name)",
                    name);
            onRelease.add(input.follow(output, step -> node.enqueue(() -> guard(step))));
        } else {
            onRelease.add(input.sample(this, life));
        }
        return input;
    }

    @Override
    public void execute(Runnable task) {
        life.host.execute(() -> guard(task));
    }

    @Override
    public <T> void offload(Callable<T> work, Consumer<? super T> onSuccess, Consumer<? super Exception> onFailure) {
        offloaded.add(() -> {
            T result;
            try {
                result = work.call();
            } catch (Exception e) {
                execute(() -> onFailure.accept(e));
                return;
            } catch (Error e) {
                life.diagnostics.failed(this, e);
                // The protocol would otherwise wait for ever.
                execute(() -> onFailure.accept(new ExecutionException(e)));
                return;
            }
            execute(() -> onSuccess.accept(result));
        });
    }

    @Override
    public void watch(Set<ProcessId> peers) {
        watched = new TreeSet<>(peers);
        watched.remove(life.self);
        node.watches(this);
    }

    @Override
    public void reportSuspects(Set<ProcessId> current) {
        suspects = ImmutableSet.copyOf(current);
        node.reportsSuspects(this);
    }

    @Override
    public void detach() {
        node.enqueue(this::stop);
    }

    private void sendToSelf(MessageWriter message) {
        MessageReader copy = new MessageReader(message.toByteArray(), members());
        node.enqueue(() -> deliver(life.self, copy));
    }

    private void checkSize(MessageWriter message, int limit) {
        if (message.size() > limit) {
            throw new IllegalArgumentException(
                    "a message of " + this + " takes " + message.size() + " bytes; the limit is " + limit);
        }
    }

    private static int frameBytes(MessageWriter body) {
        return Frame.OVERHEAD + HEADER_BYTES + body.size();
    }

    private void writeFrame(MessageWriter frames, int kind, MessageWriter body) {
        frames.writeByte(kind)
                .writeCount(HEADER_BYTES + body.size())
                .writeInt(tag)
                .writeInt(termsTag)
                .append(body);
    }

    /** Tells the peer this side's terms; it does the same, so both logs show both. */
    private void complainTo(Peer peer) {
        disagree(peer, "it has others, which its own log shows");
        if (life.now() - nextComplaintAt >= 0) {
            nextComplaintAt = life.now() + COMPLAINT_INTERVAL;
            String terms = terms();
            sendFrame(
                    peer.id,
                    Frame.DISAGREEMENT,
                    new MessageWriter().writeString(terms.substring(0, Math.min(terms.length(), LONGEST_COMPLAINT))));
        }
    }

    private void disagree(Peer peer, String theirs) {
        life.diagnostics.drop(
                DropReason.DISAGREEMENT,
                peer,
                "the two disagree on the members or parameters of " + this + "; this node has " + Text.quote(terms())
                        + " and " + theirs);
    }

    private String terms() {
        String parameters = channel.terms().isEmpty() ? "" : channel.terms() + ", ";
        if (group == null) {
            return parameters + "an open group";
        }
        List<ProcessId> ids = group.members().list();
        return parameters + ids.size() + " members " + ids.subList(0, Math.min(ids.size(), MEMBERS_SHOWN));
    }

    @Override
    public String toString() {
        return name;
    }
}

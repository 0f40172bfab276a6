package org.fdkit.detectors.classic;

import static com.google.common.base.Preconditions.checkArgument;
import static java.util.Objects.requireNonNull;

import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.atomic.AtomicBoolean;
import org.fdkit.Node;
import org.fdkit.ProcessId;
import org.fdkit.detectors.RequestOptions;
import org.fdkit.detectors.timing.Deadline;
import org.fdkit.problem.RequestMonitor;
import org.fdkit.spi.Channel;
import org.fdkit.spi.Context;
import org.fdkit.spi.Durations;
import org.fdkit.spi.MessageReader;
import org.fdkit.spi.Protocol;
import org.fdkit.spi.Timer;
import org.jspecify.annotations.Nullable;

/**
 * Watches a process only while a reply from it is awaited. In the heartbeat form the process says, while it works on a
 * request, that it is still at it.
 *
 * <p><b>Guarantee:</b> no class. Each wait for a crashed process ends in a suspicion, unless it is closed first.
 *
 * <p><b>Assumption:</b> for no false suspicion, the silent form needs a timeout above the round trip plus the service
 * time. The heartbeat form needs a first timeout above the round trip, and a later one above the period plus jitter.
 *
 * <p><b>Cost:</b> nothing; or one message a period for each open request.
 *
 * <p><b>Reference:</b> Sergent, Défago and Schiper, "Impact of a Failure Detection Mechanism on the Performance of
 * Consensus", 2001.
 */
public final class Requests implements Protocol, RequestMonitor {
    static final String SILENT_ID = "adhoc-silent";
    static final String HEARTBEAT_ID = "adhoc-heartbeat";

    private record Request(ProcessId peer, long id) {}

    private final Context context;
    private final Duration firstTimeout;
    private final @Nullable Duration period;
    private final Duration timeout;
    private final Map<Request, Set<Wait>> waits = new LinkedHashMap<>();
    private final Node node;

    private Requests(Context context, Node node, Duration firstTimeout, @Nullable Duration period, Duration timeout) {
        this.context = context;
        this.node = node;
        this.firstTimeout = firstTimeout;
        this.period = period;
        this.timeout = timeout;
    }

    /** Starts the form that sends nothing. */
    public static RequestMonitor silent(Node node, Duration timeout) {
        Durations.requirePositive("timeout", timeout);
        return node.attach(Channel.of(SILENT_ID), context -> new Requests(context, node, timeout, null, timeout));
    }

    /** Starts the form in which servers say that they are working. */
    public static RequestMonitor withHeartbeats(Node node, RequestOptions options) {
        Duration period = options.period();
        Duration timeout = options.timeout();
        checkArgument(
                timeout.compareTo(period) > 0,
                "timeout (%s) must exceed period (%s), or working peers are suspected between heartbeats",
                Durations.format(timeout),
                Durations.format(period));
        return node.attach(
                Channel.of(HEARTBEAT_ID),
                context -> new Requests(context, node, options.firstTimeout(), period, timeout));
    }

    @Override
    public Handle expect(ProcessId peer, long request, Runnable onSuspected) {
        Wait wait = new Wait(new Request(checked(peer), request), requireNonNull(onSuspected, "onSuspected"));
        context.execute(wait::begin);
        return wait;
    }

    @Override
    public Handle serve(ProcessId requester, long request) {
        checked(requester);
        Duration every = period;
        if (every == null) {
            return () -> {};
        }
        List<Timer> timers = new ArrayList<>(1);
        context.execute(() -> timers.add(context.every(
                every, () -> context.send(requester, context.message().writeLong(request)))));
        return () -> context.execute(() -> timers.forEach(Timer::cancel));
    }

    @Override
    public void start() {}

    @Override
    public void onMessage(ProcessId from, MessageReader message) {
        waits.getOrDefault(new Request(from, message.readLong()), Set.of()).forEach(Wait::heard);
    }

    @Override
    public void onPause(long nanos) {
        waits.values().forEach(same -> same.forEach(Wait::excuse));
    }

    private ProcessId checked(ProcessId peer) {
        requireNonNull(peer, "peer");
        checkArgument(!node.hasFixedGroup() || node.members().contains(peer), "%s is not a member", peer);
        return peer;
    }

    /** One call of {@link #expect}. Only {@link #close} and the callback run off the protocol thread. */
    private final class Wait implements Handle {
        private final Request request;
        private final Runnable onSuspected;
        private final AtomicBoolean over = new AtomicBoolean();
        private @Nullable Deadline deadline;

        Wait(Request request, Runnable onSuspected) {
            this.request = request;
            this.onSuspected = onSuspected;
        }

        void begin() {
            deadline = new Deadline(context, this::expire);
            deadline.armIn(Durations.nanos(firstTimeout));
            waits.computeIfAbsent(request, key -> new LinkedHashSet<>()).add(this);
        }

        void heard() {
            requireNonNull(deadline).armIn(Durations.nanos(timeout));
        }

        /** The reply may be waiting to be read. */
        void excuse() {
            requireNonNull(deadline).excuse(Math.max(Durations.nanos(firstTimeout), Durations.nanos(timeout)));
        }

        @Override
        public void close() {
            if (over.compareAndSet(false, true)) {
                context.execute(this::end);
            }
        }

        private void expire() {
            end();
            // As a listener, the callback runs off the protocol thread and can hold up no other.
            context.output(request).subscribe(this, (previous, current) -> {
                if (over.compareAndSet(false, true)) {
                    onSuspected.run();
                }
            });
        }

        private void end() {
            requireNonNull(deadline).cancel();
            waits.computeIfPresent(request, (key, same) -> same.remove(this) && same.isEmpty() ? null : same);
        }
    }
}

package org.fdkit.detectors.classic;

import static com.google.common.base.Preconditions.checkArgument;

import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import org.fdkit.Cause;
import org.fdkit.FailureDetector;
import org.fdkit.Guarantee;
import org.fdkit.Node;
import org.fdkit.ProcessId;
import org.fdkit.SuspicionChange;
import org.fdkit.detectors.PingOptions;
import org.fdkit.spi.Channel;
import org.fdkit.spi.Context;
import org.fdkit.spi.Durations;
import org.fdkit.spi.Members;
import org.fdkit.spi.MessageReader;
import org.fdkit.spi.Output;
import org.fdkit.spi.Protocol;
import org.fdkit.spi.Published;
import org.fdkit.spi.Suspicions;
import org.fdkit.spi.Timer;

/**
 * Pings every peer each period, and suspects one that misses so many deadlines in a row.
 *
 * <p><b>Guarantee:</b> ◇P. Unlike a heartbeat, a reply shows that the link works both ways.
 *
 * <p><b>Assumption:</b> a fixed group. Eventually round trips take less than the timeout, and fewer than {@code misses}
 * in a row are lost.
 *
 * <p><b>Cost:</b> per process, 2(n - 1) messages a period.
 *
 * <p><b>Reference:</b> the interrogation scheme in Sergent, Défago and Schiper, "Impact of a Failure Detection Mechanism
 * on the Performance of Consensus", 2001, with sequence numbers added.
 */
public final class Pings implements Protocol {
    static final String ID = "ping-fixed";

    private final Context context;
    private final Duration period;
    private final Duration timeout;
    private final int misses;
    private final Timer deadline;
    private final Output<Suspicions> output;
    private final Map<ProcessId, Long> answered = new HashMap<>();
    private long sequence;

    private Pings(Context context, PingOptions options) {
        this.context = context;
        this.period = options.period();
        this.timeout = options.timeout();
        this.misses = options.misses();
        this.deadline = context.timer(this::suspectSilent);
        this.output = context.output(Suspicions.none());
    }

    /** Starts it on a node. */
    public static FailureDetector attach(Node node, PingOptions options) {
        Members.fixed(node, ID);
        Duration period = options.period();
        Duration timeout = options.timeout();
        checkArgument(
                timeout.compareTo(period) < 0,
                "timeout (%s) must be below period (%s), or the next ping overtakes the deadline",
                Durations.format(timeout),
                Durations.format(period));
        return Published.detector(
                node.attach(Channel.of(ID), context -> new Pings(context, options)).output,
                Guarantee.eventuallyPerfect()
                        .assuming("eventually one in any " + options.misses()
                                + " consecutive pings of a live peer is answered within " + Durations.format(timeout)));
    }

    @Override
    public void start() {
        context.every(period, () -> {
            // After a late tick the next one can come first. That ping's deadline then stands for both.
            if (!deadline.isArmed()) {
                context.sendToPeers(context.message().writeBoolean(true).writeCount(++sequence));
                deadline.armIn(timeout);
            }
        });
    }

    @Override
    public void onMessage(ProcessId from, MessageReader message) {
        boolean ping = message.readBoolean();
        long number = message.readCount();
        if (ping) {
            context.send(from, context.message().writeBoolean(false).writeCount(number));
        } else if (number <= sequence && number > answered.getOrDefault(from, 0L)) {
            answered.put(from, number);
            output.publish(output.get().without(from));
        }
    }

    private void suspectSilent() {
        Suspicions next = output.get();
        for (ProcessId peer : context.members().list()) {
            long latest = answered.getOrDefault(peer, 0L);
            if (!peer.equals(context.self())
                    && sequence - latest >= misses
                    && !next.suspected().contains(peer)) {
                next = next.with(SuspicionChange.suspect(
                        peer, latest == 0 ? Cause.NEVER_HEARD : Cause.TIMED_OUT, context.self()));
            }
        }
        output.publish(next);
    }
}

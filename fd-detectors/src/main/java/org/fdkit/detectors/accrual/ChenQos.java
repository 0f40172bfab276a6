package org.fdkit.detectors.accrual;

import static com.google.common.base.Preconditions.checkArgument;
import static java.util.Objects.requireNonNull;

import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import org.fdkit.Node;
import org.fdkit.ProcessId;
import org.fdkit.detectors.AccrualDetector;
import org.fdkit.detectors.Qos;
import org.fdkit.detectors.QosPlan;
import org.fdkit.spi.Channel;
import org.fdkit.spi.Context;
import org.fdkit.spi.Durations;
import org.fdkit.spi.MessageReader;
import org.fdkit.spi.Timer;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Measures each link, and asks its sender for the longest heartbeat period that meets a quality of service. A heartbeat
 * carries its number, its time of sending and the period that its sender wants in return.
 *
 * <p><b>Guarantee:</b> strong completeness always: a crash is suspected within the detection time plus the mean delay of
 * the latest heartbeats. ◇P under the assumption. The bounds on mistakes hold on average where the plan is attainable
 * and losses and delays are independent.
 *
 * <p><b>Assumption:</b> eventually nothing is lost and delays vary by less than half the detection time. Clocks need not
 * agree, but their drift over 32 periods counts as variation in delay.
 *
 * <p><b>Cost:</b> per process and peer, one message every half to fiftieth of the detection time, and 16 KB.
 *
 * <p><b>Reference:</b> Chen, Toueg and Aguilera, "On the Quality of Service of Failure Detectors", IEEE Transactions on
 * Computers 51(5), 2002.
 */
public final class ChenQos extends WatchingProtocol {
    static final String ID = "chen-qos";

    private static final Logger LOG = LoggerFactory.getLogger(ChenQos.class);
    private static final int HEARTBEATS_PER_PLAN = 16;
    private static final Duration BETWEEN_WARNINGS = Duration.ofMinutes(10);

    private final long firstPeriod;
    private final long shortestPeriod;
    private final long longestPeriod;
    private final Map<ProcessId, Link> links = new HashMap<>();
    /** A new link numbers its heartbeats from here, so a peer that was forgotten and remembers us sees none as stale. */
    private long totalSent;

    private ChenQos(Context context, Qos wanted, Duration longest) {
        super(context, Policy.of(wanted, longest), wanted.period());
        firstPeriod = Durations.nanos(wanted.period());
        shortestPeriod = Durations.nanos(wanted.shortestPeriod());
        longestPeriod = Durations.nanos(longest);
    }

    /** Starts the detector on a node. */
    public static AccrualDetector start(Node node, Qos wanted) {
        Duration longest = wanted.detectWithin().dividedBy(2);
        checkArgument(
                wanted.period().compareTo(longest) <= 0,
                "period (%s) must be at most half the detection time (%s), or no margin is left for delay",
                Durations.format(wanted.period()),
                Durations.format(wanted.detectWithin()));
        return node.attach(Channel.of(ID), context -> new ChenQos(context, wanted, longest))
                .detector();
    }

    @Override
    void onPeerAdded(ProcessId peer) {
        onPeerRemoved(peer);
        Link link = new Link(peer);
        links.put(peer, link);
        link.timer.armIn(0);
    }

    @Override
    void onPeerRemoved(ProcessId peer) {
        Link link = links.remove(peer);
        if (link != null) {
            link.timer.cancel();
        }
    }

    @Override
    public void onMessage(ProcessId from, MessageReader message) {
        long sequence = message.readCount();
        long sent = message.readLong();
        long asked = message.readCount();
        if (heard(from, sequence, true, sent)) {
            requireNonNull(links.get(from)).onHeartbeat(asked);
        }
    }

    private long allowed(long period) {
        return Math.max(shortestPeriod, Math.min(longestPeriod, period));
    }

    /** The heartbeats to and from one peer. */
    private final class Link {
        private final ProcessId peer;
        private final Timer timer = context.timer(this::send);
        private long sequence = totalSent;
        private long lastSent = context.now();
        private long outgoingPeriod = allowed(firstPeriod);
        private long wantedPeriod = firstPeriod;
        private long received;
        private long quietUntil = context.now();

        Link(ProcessId peer) {
            this.peer = peer;
        }

        void onHeartbeat(long asked) {
            if (allowed(asked) != outgoingPeriod) {
                outgoingPeriod = allowed(asked);
                timer.armIn(lastSent + outgoingPeriod - context.now());
            }
            if (++received % HEARTBEATS_PER_PLAN == 0) {
                watches.qosPlan(peer).ifPresent(this::adopt);
            }
        }

        private void adopt(QosPlan plan) {
            wantedPeriod = plan.period().toNanos();
            if (!plan.isAttainable() && context.now() - quietUntil >= 0) {
                quietUntil = context.now() + BETWEEN_WARNINGS.toNanos();
                LOG.warn("The quality of service that {} wants from {} {}", context.self(), peer, plan);
            }
        }

        private void send() {
            lastSent = context.now();
            totalSent++;
            context.send(
                    peer,
                    context.message().writeCount(sequence++).writeLong(lastSent).writeCount(wantedPeriod));
            timer.armIn(outgoingPeriod);
        }
    }
}

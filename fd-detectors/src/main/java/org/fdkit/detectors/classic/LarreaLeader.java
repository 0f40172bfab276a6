package org.fdkit.detectors.classic;

import java.time.Duration;
import java.util.BitSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.fdkit.Guarantee;
import org.fdkit.LeaderOracle;
import org.fdkit.Node;
import org.fdkit.ProcessId;
import org.fdkit.detectors.ClassicOptions;
import org.fdkit.detectors.accrual.GrowingTimeout;
import org.fdkit.detectors.timing.Deadline;
import org.fdkit.spi.Channel;
import org.fdkit.spi.Context;
import org.fdkit.spi.Members;
import org.fdkit.spi.MessageReader;
import org.fdkit.spi.Output;
import org.fdkit.spi.Protocol;
import org.fdkit.spi.Published;

/**
 * Trusts the least id that keeps sending. Only a process that trusts itself sends anything.
 *
 * <p><b>Guarantee:</b> Ω, with the least correct id as leader. A lesser id that returns takes the lead back, and failing
 * over past m dead ids takes m timeouts.
 *
 * <p><b>Assumption:</b> a fixed group, in which the gaps between the leader's heartbeats are eventually bounded.
 *
 * <p><b>Cost:</b> eventually fewer than n messages a period in all, from the leader; at worst n(n - 1)/2.
 *
 * <p><b>Reference:</b> Larrea, Fernández and Arévalo, "Optimal Implementation of the Weakest Failure Detector for Solving
 * Consensus", 2000.
 */
public final class LarreaLeader implements Protocol {
    static final String ID = "larrea-leader";

    private final Context context;
    private final Duration period;
    private final Members members;
    private final int rank;
    private final List<GrowingTimeout> timeouts;
    private final BitSet heardInThisLife = new BitSet();
    private final Deadline deadline;
    private final Output<Set<ProcessId>> output;
    private int trusted;

    private LarreaLeader(Context context, ClassicOptions options) {
        this.context = context;
        this.period = options.period();
        this.members = context.members();
        this.rank = members.rank(context.self());
        this.timeouts = Stream.generate(() -> new GrowingTimeout(options.timeouts()))
                .limit(rank)
                .toList();
        this.deadline = new Deadline(context, () -> trust(trusted + 1));
        this.output = context.output(Set.of(members.get(0)));
    }

    /** Starts it on a node. */
    public static LeaderOracle attach(Node node, ClassicOptions options) {
        Members.fixed(node, ID);
        Guarantee gives = TimeoutProtocol.check(options, Guarantee.omega());
        return Published.leaders(
                node.attach(Channel.of(ID), context -> new LarreaLeader(context, options)).output, gives);
    }

    @Override
    public void start() {
        trust(0);
        context.every(period, () -> {
            if (trusted == rank) {
                members.list().subList(rank + 1, members.size()).forEach(peer -> context.send(peer, context.message()));
            }
        });
    }

    @Override
    public void onMessage(ProcessId from, MessageReader message) {
        int sender = members.rank(from);
        if (sender < trusted && heardInThisLife.get(sender)) {
            // It may have been silent by right, while it trusted another, so the length of the silence says nothing.
            timeouts.get(sender).grow(0);
        }
        if (sender <= trusted) {
            heardInThisLife.set(sender);
            trust(sender);
        }
    }

    @Override
    public void onPeerRestarted(ProcessId peer) {
        heardInThisLife.clear(members.rank(peer));
    }

    @Override
    public void onPeerLeft(ProcessId peer) {
        if (members.rank(peer) == trusted) {
            trust(trusted + 1);
        }
    }

    @Override
    public void onPause(long nanos) {
        if (trusted < rank) {
            deadline.excuse(timeouts.get(trusted).timeout());
        }
    }

    private void trust(int candidate) {
        trusted = candidate;
        if (trusted < rank) {
            deadline.armIn(timeouts.get(trusted).timeout());
        } else {
            deadline.cancel();
        }
        output.publish(Set.of(members.get(trusted)));
    }
}

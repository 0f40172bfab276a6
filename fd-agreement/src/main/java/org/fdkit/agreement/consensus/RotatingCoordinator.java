package org.fdkit.agreement.consensus;

import static java.util.Objects.requireNonNull;

import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Set;
import org.fdkit.FailureDetector;
import org.fdkit.Guarantee;
import org.fdkit.Node;
import org.fdkit.ProcessId;
import org.fdkit.agreement.support.InstanceContext;
import org.fdkit.agreement.support.Instances;
import org.fdkit.agreement.support.Needs;
import org.fdkit.agreement.support.Rules;
import org.fdkit.agreement.support.Value;
import org.fdkit.spi.Channel;
import org.fdkit.spi.Input;
import org.fdkit.spi.Members;
import org.fdkit.spi.MessageReader;
import org.fdkit.spi.Source;
import org.fdkit.spi.StateStore;
import org.jspecify.annotations.Nullable;

/**
 * Lets each process in turn try to fix the latest estimate at a majority.
 *
 * <p><b>Guarantee:</b> uniform consensus. Safety needs nothing of the detector.
 *
 * <p><b>Assumption:</b> ◇S and 2f &lt; n, for progress. Crash-stop.
 *
 * <p><b>Cost:</b> 3(n - 1) messages a round, then the decision's relay.
 *
 * <p><b>Reference:</b> Chandra and Toueg, "Unreliable Failure Detectors for Reliable Distributed Systems", 1996, Fig. 6.
 */
public final class RotatingCoordinator extends PhasedRounds {
    static final String ID = "consensus-rotating";

    private static final int ESTIMATE = 0;
    private static final int PROPOSE = 1;
    private static final int REPLY = 2;

    private record Estimate(long adoptedIn, Value value) {}

    private enum Awaiting {
        NEXT_ROUND,
        ESTIMATES,
        PROPOSAL,
        REPLIES
    }

    private final Input<Set<ProcessId>> suspects;
    private final int quorum;
    private final Rounds<Estimate> estimates = new Rounds<>();
    private final Rounds<Value> proposals = new Rounds<>();
    private final Rounds<Boolean> replies = new Rounds<>();
    private Awaiting awaiting = Awaiting.NEXT_ROUND;
    private @Nullable Estimate estimate;

    private RotatingCoordinator(InstanceContext instance, Input<Set<ProcessId>> suspects, int quorum) {
        super(instance);
        this.suspects = suspects;
        this.quorum = quorum;
    }

    /** Starts the algorithm on a node of a group in which up to f crash. */
    public static Instances attach(Node node, FailureDetector detector, int f, StateStore store) {
        int n = Members.fixed(node, ID).size();
        checkMajority(ID, f, n);
        if (!Needs.isMet(detector, Guarantee.eventuallyStrong(n))) {
            Needs.forProgress(detector, ID, Guarantee.eventuallyStrong());
        }
        return withQuorum(node, detector, n / 2 + 1, store);
    }

    static Instances withQuorum(Node node, FailureDetector detector, int quorum, StateStore store) {
        return Instances.attach(node, Channel.of(ID), Rules.CRASH_STOP, store, inputs -> {
            Input<Set<ProcessId>> suspects = inputs.follow(Source.of(detector));
            return instance -> new RotatingCoordinator(instance, suspects, quorum);
        });
    }

    @Override
    public void propose(Value value) {
        estimate = new Estimate(0, value);
        onChange();
    }

    @Override
    void keep(ProcessId from, int kind, long theirRound, MessageReader message) {
        switch (kind) {
            case ESTIMATE -> estimates.put(theirRound, from, new Estimate(message.readCount(), Value.read(message)));
            case PROPOSE -> proposals.put(theirRound, from, Value.read(message));
            case REPLY -> replies.put(theirRound, from, message.readBoolean());
            default -> {}
        }
    }

    @Override
    boolean endPhase() {
        return switch (awaiting) {
            case NEXT_ROUND -> beginRound();
            case ESTIMATES -> proposeLatest();
            case PROPOSAL -> reply();
            case REPLIES -> countReplies();
        };
    }

    private boolean beginRound() {
        if (pause.isArmed() && !proposals.hasLater()) {
            return false;
        }
        round++;
        List.of(estimates, proposals, replies).forEach(messages -> messages.enter(round));
        Estimate mine = requireNonNull(estimate);
        instance.send(coordinator(), mine.value().writeTo(message(ESTIMATE).writeCount(mine.adoptedIn())));
        awaiting = coordinates() ? Awaiting.ESTIMATES : Awaiting.PROPOSAL;
        return true;
    }

    private boolean proposeLatest() {
        if (estimates.now().size() < quorum) {
            return false;
        }
        Estimate latest = Collections.max(estimates.now().values(), Comparator.comparingLong(Estimate::adoptedIn));
        instance.sendToAll(latest.value().writeTo(message(PROPOSE)));
        awaiting = Awaiting.PROPOSAL;
        return true;
    }

    private boolean reply() {
        ProcessId coordinator = coordinator();
        Value proposal = proposals.now().get(coordinator);
        if (proposal != null) {
            estimate = new Estimate(round, proposal);
        } else if (coordinates()
                || !(instance.isOut(coordinator)
                        || suspects.get().orElse(Set.of()).contains(coordinator))) {
            return false;
        }
        instance.send(coordinator, message(REPLY).writeBoolean(proposal != null));
        if (coordinates()) {
            awaiting = Awaiting.REPLIES;
        } else {
            endRound();
        }
        return true;
    }

    private boolean countReplies() {
        if (Collections.frequency(replies.now().values(), true) >= quorum) {
            instance.decide(requireNonNull(estimate).value());
            return false;
        }
        if (replies.now().size() < quorum) {
            return false;
        }
        endRound();
        return true;
    }

    private void endRound() {
        awaiting = Awaiting.NEXT_ROUND;
        if (round >= instance.members().size()) {
            pause.arm();
        }
    }

    private ProcessId coordinator() {
        return instance.members().get((int) (round % instance.members().size()));
    }

    private boolean coordinates() {
        return coordinator().equals(instance.self());
    }
}

package org.fdkit.agreement.consensus;

import static java.util.Objects.requireNonNull;

import java.util.Collection;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import org.fdkit.Guarantee;
import org.fdkit.LeaderOracle;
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
 * Rounds of two phases: pick the estimate of a leader that a majority names, then see whether all picked it.
 *
 * <p><b>Guarantee:</b> uniform consensus. Safety needs nothing of the oracle.
 *
 * <p><b>Assumption:</b> Ω and 2f &lt; n, for progress. Crash-stop.
 *
 * <p><b>Cost:</b> 2n(n - 1) messages a round, then the decision's relay. One round if the leader is settled.
 *
 * <p><b>Reference:</b> Mostéfaoui and Raynal, "Leader-Based Consensus", 2001, in the form of Raynal, "Fault-Tolerant
 * Message-Passing Distributed Systems", 2018, Fig. 17.4.
 */
public final class LeaderRounds extends PhasedRounds {
    static final String ID = "consensus-omega";

    private static final int VOTE = 0;
    private static final int PICK = 1;

    private record Vote(ProcessId leader, Value estimate) {}

    private enum Awaiting {
        NEXT_ROUND,
        VOTES,
        PICKS
    }

    private final Input<Set<ProcessId>> leaders;
    private final int quorum;
    private final Rounds<Vote> votes = new Rounds<>();
    private final Rounds<Optional<Value>> picks = new Rounds<>();
    private Awaiting awaiting = Awaiting.NEXT_ROUND;
    private @Nullable Value estimate;
    private @Nullable ProcessId named;

    private LeaderRounds(InstanceContext instance, Input<Set<ProcessId>> leaders, int f) {
        super(instance);
        this.leaders = leaders;
        quorum = instance.members().size() - f;
    }

    /** Starts the algorithm on a node of a group in which up to f crash. */
    public static Instances attach(Node node, LeaderOracle leader, int f, StateStore store) {
        checkMajority(ID, f, Members.fixed(node, ID).size());
        Needs.forProgress(leader, ID, Guarantee.omega());
        return unchecked(node, leader, f, store);
    }

    static Instances unchecked(Node node, LeaderOracle leader, int f, StateStore store) {
        return Instances.attach(node, Channel.of(ID).agreeingOn("f", f), Rules.CRASH_STOP, store, inputs -> {
            Input<Set<ProcessId>> leaders = inputs.follow(Source.of(leader));
            return instance -> new LeaderRounds(instance, leaders, f);
        });
    }

    @Override
    public void propose(Value value) {
        estimate = value;
        onChange();
    }

    @Override
    void keep(ProcessId from, int kind, long theirRound, MessageReader message) {
        switch (kind) {
            case VOTE -> votes.put(theirRound, from, new Vote(message.readMember(), Value.read(message)));
            case PICK -> picks.put(theirRound, from, Optional.ofNullable(Value.readNullable(message)));
            default -> {}
        }
    }

    @Override
    boolean endPhase() {
        return switch (awaiting) {
            case NEXT_ROUND -> vote();
            case VOTES -> pick();
            case PICKS -> conclude();
        };
    }

    private boolean vote() {
        named = leader();
        if (named == null || (pause.isArmed() && !picks.hasLater())) {
            return false;
        }
        votes.enter(++round);
        picks.enter(round);
        instance.sendToAll(requireNonNull(estimate).writeTo(message(VOTE).writeMember(named)));
        awaiting = Awaiting.VOTES;
        return true;
    }

    private boolean pick() {
        Map<ProcessId, Vote> cast = votes.now();
        if (cast.size() < quorum || (!cast.containsKey(named) && Objects.equals(named, leader()))) {
            return false;
        }
        List<ProcessId> names = cast.values().stream().map(Vote::leader).toList();
        Value picked = cast.entrySet().stream()
                .filter(vote -> 2 * Collections.frequency(names, vote.getKey())
                        > instance.members().size())
                .map(vote -> vote.getValue().estimate())
                .findFirst()
                .orElse(null);
        instance.sendToAll(Value.writeNullable(picked, message(PICK)));
        awaiting = Awaiting.PICKS;
        return true;
    }

    private boolean conclude() {
        Collection<Optional<Value>> all = picks.now().values();
        if (all.size() < quorum) {
            return false;
        }
        List<Value> picked = all.stream().flatMap(Optional::stream).toList();
        if (picked.stream().distinct().count() > 1) {
            instance.fail("peers picked different values in round " + round + ", which no correct run allows");
            return false;
        }
        if (picked.size() == all.size()) {
            instance.decide(picked.get(0));
            return false;
        }
        estimate = picked.isEmpty() ? estimate : picked.get(0);
        awaiting = Awaiting.NEXT_ROUND;
        pause.arm();
        return true;
    }

    /** The oracle goes on naming a leader that has restarted and is out, so the next member stands in for it. */
    private @Nullable ProcessId leader() {
        Members members = instance.members();
        int first = members.ranksOf(leaders.get().orElse(Set.of())).nextSetBit(0);
        for (int step = 0; first >= 0 && step < members.size(); step++) {
            ProcessId member = members.get((first + step) % members.size());
            if (!instance.isOut(member)) {
                return member;
            }
        }
        return null;
    }
}

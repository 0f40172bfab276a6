package org.fdkit.agreement.consensus;

import java.util.Map;
import java.util.NavigableMap;
import java.util.Set;
import java.util.TreeMap;
import org.fdkit.FailureDetector;
import org.fdkit.Guarantee;
import org.fdkit.Node;
import org.fdkit.ProcessId;
import org.fdkit.agreement.support.InstanceContext;
import org.fdkit.agreement.support.Instances;
import org.fdkit.agreement.support.Machine;
import org.fdkit.agreement.support.Needs;
import org.fdkit.agreement.support.Rules;
import org.fdkit.agreement.support.Value;
import org.fdkit.spi.Channel;
import org.fdkit.spi.Input;
import org.fdkit.spi.MessageReader;
import org.fdkit.spi.MessageWriter;
import org.fdkit.spi.Source;
import org.fdkit.spi.StateStore;

/**
 * Floods proposals for n - 1 rounds, then keeps those that everyone heard from knows.
 *
 * <p><b>Guarantee:</b> uniform consensus, however many crash.
 *
 * <p><b>Assumption:</b> S, on which <b>safety</b> rests. Crash-stop.
 *
 * <p><b>Cost:</b> n rounds and n²(n - 1) messages, each of up to n values.
 *
 * <p><b>Reference:</b> Chandra and Toueg, "Unreliable Failure Detectors for Reliable Distributed Systems", 1996, Fig. 5.
 */
public final class StrongFlooding implements Machine {
    static final String ID = "consensus-s";

    private final InstanceContext instance;
    private final Input<Set<ProcessId>> suspects;
    private final Rounds<Map<ProcessId, Value>> received = new Rounds<>();
    private final NavigableMap<ProcessId, Value> known = new TreeMap<>();
    private int round;

    private StrongFlooding(InstanceContext instance, Input<Set<ProcessId>> suspects) {
        this.instance = instance;
        this.suspects = suspects;
    }

    /** Starts the algorithm on a node. */
    public static Instances attach(Node node, FailureDetector detector, StateStore store) {
        Guarantee everyoneInScope = Guarantee.strong(node.members().size());
        if (!Needs.isMet(detector, everyoneInScope)) {
            Needs.forSafety(detector, ID, Guarantee.strong());
        }
        return Instances.attach(node, Channel.of(ID), Rules.CRASH_STOP, store, inputs -> {
            Input<Set<ProcessId>> suspects = inputs.follow(Source.of(detector));
            return instance -> new StrongFlooding(instance, suspects);
        });
    }

    @Override
    public void propose(Value value) {
        known.put(instance.self(), value);
        nextRound(known);
    }

    @Override
    public void onMessage(ProcessId from, MessageReader message) {
        int theirRound = message.readCount(instance.members().size());
        Map<ProcessId, Value> values = new TreeMap<>();
        for (ProcessId proposer : message.readMembers()) {
            values.put(proposer, Value.read(message));
        }
        received.put(theirRound, from, values);
        onChange();
    }

    @Override
    public void onChange() {
        if (instance.members().list().stream().anyMatch(this::isAwaited)) {
            return;
        }
        if (round < instance.members().size()) {
            Map<ProcessId, Value> fresh = new TreeMap<>();
            received.now().values().forEach(fresh::putAll);
            fresh.keySet().removeAll(known.keySet());
            known.putAll(fresh);
            nextRound(fresh);
            return;
        }
        received.now().values().forEach(theirs -> known.keySet().retainAll(theirs.keySet()));
        if (known.isEmpty()) {
            instance.fail("every process was suspected at some time, so the detector is not of class S");
        } else {
            instance.decide(known.firstEntry().getValue());
        }
    }

    /** Its own message always counts, so that no round ends in the step that began it. */
    private boolean isAwaited(ProcessId member) {
        boolean excused =
                instance.isOut(member) || suspects.get().orElse(Set.of()).contains(member);
        return !received.now().containsKey(member) && (member.equals(instance.self()) || !excused);
    }

    private void nextRound(Map<ProcessId, Value> fresh) {
        received.enter(++round);
        Map<ProcessId, Value> values = round < instance.members().size() ? fresh : known;
        MessageWriter message = instance.message().writeCount(round).writeMembers(values.keySet());
        values.values().forEach(value -> value.writeTo(message));
        instance.sendToAll(message);
    }
}

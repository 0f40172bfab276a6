package org.fdkit.agreement.consensus;

import static com.google.common.base.Preconditions.checkArgument;

import java.util.List;
import org.fdkit.FailureDetector;
import org.fdkit.LeaderOracle;
import org.fdkit.Node;
import org.fdkit.QuorumOracle;
import org.fdkit.agreement.broadcast.AtomicBroadcast;
import org.fdkit.agreement.broadcast.ReliableBroadcast;
import org.fdkit.agreement.support.Instances;
import org.fdkit.spi.Codec;
import org.fdkit.spi.StateStore;
import org.fdkit.spi.catalog.Algorithm;
import org.fdkit.spi.catalog.Algorithm.Load;
import org.fdkit.spi.catalog.Arguments;
import org.fdkit.spi.catalog.Assumptions;
import org.fdkit.spi.catalog.CatalogProvider;
import org.fdkit.spi.catalog.ClassTerm;
import org.fdkit.spi.catalog.Parameter;

/** Registers consensus and broadcast. Started by name, they carry text. */
public final class ConsensusCatalog implements CatalogProvider {
    private static final ClassTerm CONSENSUS = ClassTerm.of("consensus");
    private static final ClassTerm OMEGA = ClassTerm.of("omega");
    private static final ClassTerm SIGMA = ClassTerm.of("sigma");
    private static final ClassTerm STORE = ClassTerm.of("state-store");
    private static final Assumptions ASYNCHRONOUS = Assumptions.of(Assumptions.Timing.ASYNCHRONOUS);
    private static final String CHANDRA_TOUEG =
            "Chandra and Toueg, 1996, Unreliable Failure Detectors for Reliable Distributed Systems";

    @Override
    public List<Algorithm> algorithms() {
        return List.of(paxos(), kSetViaConsensus(), strong(), rotating(), omega(), reliable(), atomic());
    }

    private static Algorithm paxos() {
        return overPaxos(Paxos.ID, CONSENSUS)
                .summary("Consensus that survives restarts, and is safe whatever the leader oracle says.")
                .build((node, arguments) -> startPaxos(node, arguments).agreement(Codec.utf8()));
    }

    private static Algorithm kSetViaConsensus() {
        return overPaxos("kset-via-consensus", ClassTerm.of("k-set-agreement", "k"))
                .summary("Paxos unchanged: one value is at most k.")
                .parameter(Parameter.ranged(
                        "k", "the most values decided", arguments -> 1, arguments -> arguments.nodes() - 1))
                .build((node, arguments) -> {
                    int k = arguments.integer("k");
                    checkArgument(k >= 1, "kset-via-consensus needs k >= 1, but k = %s", k);
                    return startPaxos(node.named("kset"), arguments).agreement(Codec.utf8());
                });
    }

    private static Algorithm strong() {
        return Algorithm.builder(StrongFlooding.ID, Algorithm.Kind.AGREEMENT)
                .summary("Crash-stop consensus for any number of crashes, whose safety rests on the detector.")
                .gives(CONSENSUS, ClassTerm.of("strong"), STORE)
                .cost(Load.QUADRATIC, "n rounds of n(n - 1) messages")
                .reference(CHANDRA_TOUEG)
                .build((node, arguments) -> StrongFlooding.attach(
                                node, arguments.input(0, FailureDetector.class), arguments.input(1, StateStore.class))
                        .agreement(Codec.utf8()));
    }

    private static Algorithm rotating() {
        return withMajority(RotatingCoordinator.ID)
                .summary("Crash-stop consensus with a rotating coordinator.")
                .gives(CONSENSUS, ClassTerm.of("eventually-strong"), STORE)
                .cost(Load.QUADRATIC, "3(n - 1) messages a round, and n(n - 1) to relay the decision")
                .reference(CHANDRA_TOUEG)
                .build((node, arguments) -> RotatingCoordinator.attach(
                                node,
                                arguments.input(0, FailureDetector.class),
                                arguments.integer("f"),
                                arguments.input(1, StateStore.class))
                        .agreement(Codec.utf8()));
    }

    private static Algorithm omega() {
        return withMajority(LeaderRounds.ID)
                .summary("Crash-stop consensus in one round of two phases once the leader has settled.")
                .gives(CONSENSUS, OMEGA, STORE)
                .cost(Load.QUADRATIC, "2n(n - 1) messages a round, and n(n - 1) to relay the decision")
                .reference("Mostéfaoui and Raynal, 2001, Leader-Based Consensus")
                .build((node, arguments) -> LeaderRounds.attach(
                                node,
                                arguments.input(0, LeaderOracle.class),
                                arguments.integer("f"),
                                arguments.input(1, StateStore.class))
                        .agreement(Codec.utf8()));
    }

    private static Algorithm reliable() {
        return Algorithm.builder(ReliableBroadcast.ID, Algorithm.Kind.AGREEMENT)
                .summary("What one correct process delivers, all do.")
                .gives(ClassTerm.of("reliable-broadcast"))
                .cost(Load.QUADRATIC, "at most (n - 1)^2 messages for each broadcast")
                .reference(CHANDRA_TOUEG)
                .build((node, arguments) -> ReliableBroadcast.attach(node, Codec.utf8()));
    }

    private static Algorithm atomic() {
        return overPaxos(AtomicBroadcast.ID, ClassTerm.of("atomic-broadcast"))
                .summary("Reliable broadcast in one order, with an instance of Paxos for each batch.")
                .cost(Load.QUADRATIC, "one reliable broadcast per message, and one consensus per batch")
                .reference(CHANDRA_TOUEG)
                .build((node, arguments) -> AtomicBroadcast.attach(
                        node,
                        startPaxos(node.named(AtomicBroadcast.ID), arguments).agreement(Codec.bytes()),
                        arguments.input(2, StateStore.class),
                        Codec.utf8()));
    }

    private static Algorithm.Builder overPaxos(String id, ClassTerm problem) {
        return Algorithm.builder(id, Algorithm.Kind.AGREEMENT)
                .gives(problem, OMEGA, SIGMA, STORE)
                .assuming(ASYNCHRONOUS.withMaxCrashes(Arguments::nodes).withRestarts())
                .cost(
                        Load.QUADRATIC,
                        "two round trips from the leader, three writes per process and n(n - 1) messages to relay")
                .reference("Lamport, 1998, The Part-Time Parliament");
    }

    private static Algorithm.Builder withMajority(String id) {
        return Algorithm.builder(id, Algorithm.Kind.AGREEMENT)
                .parameter(Parameter.ranged(
                        "f", "processes that may crash", arguments -> 0, arguments -> (arguments.nodes() - 1) / 2))
                .precondition("2f < n")
                .assuming(ASYNCHRONOUS.withMaxCrashes(arguments -> arguments.integer("f")));
    }

    private static Instances startPaxos(Node node, Arguments arguments) {
        return Paxos.attach(
                node,
                arguments.input(0, LeaderOracle.class),
                arguments.input(1, QuorumOracle.class),
                arguments.input(2, StateStore.class));
    }
}
